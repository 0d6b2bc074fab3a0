"""What must hold of any ranking of a plain problem, recomputed from the problem alone.

Each check yields a sentence for each fault.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from pgraph import OperatingUnit, Problem, Solution

_FEASIBLE = 1e-6  # relative to the flows that meet in a balance
_SAME_COST = 1e-8  # stored costs have about ten digits


def yearly_costs(unit: OperatingUnit) -> tuple[float, float]:
    """The fixed and the proportional cost, with the investment spread over its payout period."""
    return (
        unit.fixed_cost + unit.fixed_investment / unit.payout_years,
        unit.proportional_cost + unit.proportional_investment / unit.payout_years,
    )


def net_rates(unit: OperatingUnit) -> dict[str, float]:
    names = {**unit.inputs, **unit.outputs}
    return {name: unit.outputs.get(name, 0) - unit.inputs.get(name, 0) for name in names}


def within(value: float, low: float, high: float, tolerance: float = _SAME_COST) -> bool:
    slack = tolerance * max(1, abs(value))
    return low - slack <= value <= high + slack


def ranking_faults(problem: Problem, solutions: Sequence[Solution]) -> Iterator[str]:
    """Feasible, rightly costed, ordered and distinct."""
    for solution in solutions:
        yield from (f"rank {solution.rank}: {text}" for text in _solution_faults(problem, solution))
    for before, after in pairwise(solutions):
        if after.cost < before.cost and not within(after.cost, before.cost, before.cost):
            yield f"rank {after.rank} costs less than rank {before.rank}"
    if len({frozenset(solution.units) for solution in solutions}) < len(solutions):
        yield "a structure is listed twice"


def _solution_faults(problem: Problem, solution: Solution) -> Iterator[str]:
    cost = 0.0
    flows: dict[str, list[float]] = {name: [] for name in problem.materials}
    for name, size in solution.units.items():
        unit = problem.units[name]
        if not within(size, unit.min_size, unit.max_size, _FEASIBLE):
            yield f"the size of {name}, {size}, is out of bounds"
        fixed, proportional = yearly_costs(unit)
        cost += fixed + proportional * size
        for material, rate in net_rates(unit).items():
            flows[material].append(rate * size)
    for name, material in problem.materials.items():
        net = sum(flows[name])
        cost -= material.price * net
        amount = -net if material.kind == "raw" else net
        low = material.min if flows[name] or material.kind != "intermediate" else 0
        slack = _FEASIBLE * max([1, *map(abs, flows[name])])
        if not low - slack <= amount <= material.max + slack:
            yield f"the flow of {name}, {amount}, is out of bounds"
    for name, members in problem.exclusions.items():
        if len(solution.units.keys() & members) > 1:
            yield f"it breaks the exclusion {name}"
    if not within(solution.cost, cost, cost):
        yield f"its sizes cost {cost}, not {solution.cost}"


def minimal_faults(solutions: Sequence[Solution]) -> Iterator[str]:
    for index, later in enumerate(solutions):
        if any(earlier.units.keys() < later.units.keys() for earlier in solutions[:index]):
            yield f"rank {later.rank} contains an earlier structure"


def cost_faults(solutions: Sequence[Solution], costs: Sequence[float], whose: str) -> Iterator[str]:
    """The first difference from another list, as far as both go."""
    for solution, cost in zip(solutions, costs, strict=False):
        if not within(solution.cost, cost, cost):
            yield f"rank {solution.rank} costs {solution.cost}, but {cost} in {whose}"
            return


def prefix_faults(short: Sequence[Solution], n: int, long: Sequence[Solution]) -> Iterator[str]:
    """The `n` best begin any longer list. Where the last cost is tied, any of the tied will do."""
    whose = f"the {len(long)} best"
    if len(short) != min(n, len(long)):
        yield f"the {n} best are {len(short)}, against {whose}"
    yield from cost_faults(short, [solution.cost for solution in long], whose)
    for ours, theirs in zip(short, long, strict=False):
        tied_with_last = within(ours.cost, short[-1].cost, short[-1].cost)
        if ours.units.keys() != theirs.units.keys() and not tied_with_last:
            yield f"rank {ours.rank} is another structure in {whose}"
