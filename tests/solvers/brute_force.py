"""Structures, costs and the ranking, straight from their definitions, for plain problems."""

from functools import cache
from itertools import combinations
from math import inf

import pytest
from scipy.optimize import linprog


def subsets(names):
    return [frozenset(s) for k in range(len(names) + 1) for s in combinations(sorted(names), k)]


def made_and_consumed(problem, units):
    chosen = [problem.units[name] for name in units]
    return {m for u in chosen for m in u.outputs}, {m for u in chosen for m in u.inputs}


def meets_axioms(problem, units):
    made, consumed = made_and_consumed(problem, units)
    for name, material in problem.materials.items():
        required = material.kind == "product" and (material.min > 0 or material.required)
        if material.kind == "raw":
            if name in made:
                return False
        elif (required or name in consumed) and name not in made:
            return False
    goals = {name for name, material in problem.materials.items() if material.kind == "product"}
    left = set(units)
    while reached := {name for name in left if goals & set(problem.units[name].outputs)}:
        left -= reached
        goals |= made_and_consumed(problem, reached)[1]
    return not left


def is_structure(problem, units):
    if any(len(set(group) & units) > 1 for group in problem.exclusions.values()):
        return False
    made, consumed = made_and_consumed(problem, units)
    for name, material in problem.materials.items():
        must_go = (material.kind == "raw" and material.min > 0) or (
            material.kind == "intermediate" and material.max == 0 and name in made
        )
        if must_go and name not in consumed:
            return False
    return meets_axioms(problem, units)


def structures(problem):
    return [units for units in subsets(problem.units) if is_structure(problem, units)]


def running_cost(problem, units):
    chosen = [problem.units[name] for name in sorted(units)]
    touched = set().union(*made_and_consumed(problem, units))
    costs = [unit.proportional_cost for unit in chosen]
    rows, limits = [], []
    for name, material in problem.materials.items():
        net = [unit.outputs.get(name, 0) - unit.inputs.get(name, 0) for unit in chosen]
        costs = [cost - material.price * rate for cost, rate in zip(costs, net, strict=True)]
        amount = [-rate for rate in net] if material.kind == "raw" else net
        rows.append([-rate for rate in amount])
        limits.append(-material.min if material.kind != "intermediate" or name in touched else 0)
        if material.max < inf:
            rows.append(amount)
            limits.append(material.max)
    if any(limit < 0 and not any(row) for row, limit in zip(rows, limits, strict=True)):
        return inf
    if not chosen:
        return 0.0
    bounds = [(unit.min_size, unit.max_size) for unit in chosen]
    result = linprog(costs, rows, limits, bounds=bounds, options={"presolve": False})
    return result.fun if result.status == 0 else {2: inf, 3: -inf}[result.status]


def ranking(problem):
    """{units: cost} of every ranked structure, or None if some structure is unbounded."""
    running = cache(lambda units: running_cost(problem, units))
    ranked = {}
    for units in structures(problem):
        cost = running(units)
        if cost == -inf:
            return None
        if cost < inf and all(running(units - {u}) > cost + 1e-7 + 1e-9 * abs(cost) for u in units):
            ranked[units] = cost + sum(problem.units[name].fixed_cost for name in units)
    return ranked


def only_minimal(ranked):
    return {
        units: cost
        for units, cost in ranked.items()
        if not any(other < units and ranked[other] <= cost + 1e-7 for other in ranked)
    }


def check_solution(problem, solution):
    """Recompute the balances, bounds and cost of a solution from its sizes."""
    assert is_structure(problem, frozenset(solution.units))
    cost, flows, gross = 0.0, {}, {}
    for name, size in solution.units.items():
        unit = problem.units[name]
        assert size > 0
        assert unit.min_size * (1 - 1e-8) <= size <= unit.max_size * (1 + 1e-8)
        cost += unit.fixed_cost + unit.fixed_investment / unit.payout_years
        cost += size * (unit.proportional_cost + unit.proportional_investment / unit.payout_years)
        for sign, rates in ((-1, unit.inputs), (1, unit.outputs)):
            for material, rate in rates.items():
                flows[material] = flows.get(material, 0.0) + sign * rate * size
                gross[material] = gross.get(material, 0.0) + rate * size
    assert set(solution.materials) == set(flows)
    for name, material in problem.materials.items():
        flow, slack = flows.get(name, 0.0), 1e-8 * gross.get(name, 0.0)
        assert solution.materials.get(name, 0.0) == pytest.approx(flow, abs=slack)
        if name in flows or material.kind != "intermediate":
            amount = -flow if material.kind == "raw" else flow
            assert material.min - slack <= amount <= material.max + slack
        cost -= material.price * flow
    assert solution.cost == pytest.approx(cost, rel=1e-8, abs=1e-7)
