"""The open parts of the search space, lowest bound first."""

import heapq
from math import inf
from typing import NamedTuple

import numpy as np

from pgraph.solvers.arrays import Floats, Ints
from pgraph.solvers.axioms import IN, OUT, State, codes


class Branch(NamedTuple):
    """A state with one more decision made. The rest feeds the pseudo-costs."""

    parent: State
    unit: int
    code: int
    parent_value: float = inf
    distance: float = 0.0


class Split(NamedTuple):
    """Children that are made only when reached.

    Child k gives `units[k]` the `code`, and all units before it the opposite one. Together they
    cover the parent but for the one case in which no unit has the `code`. Bounds fall with k, so
    the last child is the next to try, and it is also the most constrained.
    """

    parent: State
    units: Ints
    bounds: Floats
    code: int

    def last_child(self) -> State:
        child = self.parent.copy()
        codes(child)[self.units] = IN + OUT - self.code
        child[self.units[-1]] = self.code
        return child

    def rest(self) -> "Split":
        return Split(self.parent, self.units[:-1], self.bounds[:-1], self.code)


def split_of(parent: State, units: Ints, bounds: Floats, code: int) -> Split:
    order = np.argsort(-bounds, kind="stable")
    return Split(parent, units[order], bounds[order], code)


class Supersets(NamedTuple):
    """A split that adds a unit to a solution, still to be checked for whether any could help."""

    split: Split
    running_cost: float  # an added unit must bring it below this


Task = State | Branch | Split | Supersets


class Frontier:
    def __init__(self) -> None:
        self._heap: list[tuple[float, int, Task]] = []
        self._age = 0

    def __bool__(self) -> bool:
        return bool(self._heap)

    @property
    def bound(self) -> float:
        return self._heap[0][0] if self._heap else inf

    def push(self, bound: float, task: Task) -> None:
        self._age -= 1  # newest first among equal bounds, so that ties are searched in depth
        heapq.heappush(self._heap, (bound, self._age, task))

    def pop(self) -> tuple[float, Task]:
        bound, _, task = heapq.heappop(self._heap)
        return bound, task
