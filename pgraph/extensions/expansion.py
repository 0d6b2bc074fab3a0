"""Lowers a problem to a plain network, and folds results back into the user's names."""

from typing import cast

from pgraph.model.network import NetMaterial, NetUnit, Network, Run
from pgraph.model.problem import Problem
from pgraph.model.results import Solution


class Expansion:
    def __init__(self, problem: Problem, network: Network) -> None:
        self.problem = problem
        self.network = network
        self._units = {unit.name: unit for unit in network.units}

    def fold(self, run: Run, rank: int, proven: bool) -> Solution:
        sizes = {name: run.sizes.get(name, 0.0) for name in run.chosen}
        flows: dict[str, float] = {}
        costs = {}
        for name, size in sizes.items():
            unit = self._units[name]
            costs[name] = unit.fixed_cost + unit.proportional_cost * size
            for sign, rates in ((-1, unit.inputs), (1, unit.outputs)):
                for material, rate in rates.items():
                    flows[material] = flows.get(material, 0.0) + sign * rate * size
        prices = {m: cast(float, self.problem.materials[m].price) for m in flows}
        paid = {m: -prices[m] * flow + 0.0 for m, flow in flows.items() if prices[m]}
        return Solution(rank, run.cost, sizes, flows, costs, paid, proven, _network_sizes=run.sizes)

    def to_problem(self) -> Problem:
        return self.problem


def lower(problem: Problem) -> Expansion:
    materials = [
        NetMaterial(m.name, m.kind, cast(float, m.price), cast(float, m.min), cast(float, m.max))
        for m in problem.materials.values()
    ]
    units = [
        NetUnit(
            u.name,
            u.inputs,
            u.outputs,
            u.fixed_cost + u.fixed_investment / u.payout_years,
            cast(float, u.proportional_cost) + u.proportional_investment / u.payout_years,
            u.min_size,
            u.max_size,
            u.name,
        )
        for u in problem.units.values()
    ]
    return Expansion(problem, Network(materials, units))
