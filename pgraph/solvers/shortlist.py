"""The ranked structures found so far, and which of them are proven to be next."""

from bisect import insort
from math import inf
from typing import NamedTuple

import numpy as np

from pgraph.solvers.arrays import Flags, Floats


class Found(NamedTuple):
    cost: float
    members: int  # one bit for each choice
    tolerance: float
    values: Floats


def bits_of(flags: Flags) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def flags_of(bits: int, count: int) -> Flags:
    packed = np.frombuffer(bits.to_bytes(count // 8 + 1, "little"), np.uint8)
    return np.unpackbits(packed, count=count, bitorder="little").view(bool)


def contains(bits: int, subset: int) -> bool:
    return bits & subset == subset


class Shortlist:
    """Keeps the `n` cheapest, within `within` per cent of the best; see `solve` for `minimal`."""

    def __init__(self, n: int | None, minimal: bool, within: float | None) -> None:
        self.n = inf if n is None else n
        self.minimal = minimal
        self._within = within
        self.proven: list[Found] = []
        self.waiting: list[Found] = []  # cheapest first
        self.ceiling = inf  # nothing costlier can get on the list

    @property
    def is_full(self) -> bool:
        return len(self.proven) >= self.n

    def add(self, found: Found) -> None:
        if found.cost > self.ceiling:
            return
        if self.minimal:
            if any(_outdoes(other, found) for other in self.proven + self.waiting):
                return
            self.waiting = [other for other in self.waiting if not _outdoes(found, other)]
        insort(self.waiting, found, key=lambda entry: entry.cost)
        if self._within is not None:
            best = (self.proven or self.waiting)[0]
            edge = best.cost + abs(best.cost) * self._within / 100 + best.tolerance
            self.ceiling = min(self.ceiling, edge)
        # On a minimal list, one new structure can push several off; so the n-th is no ceiling.
        room = self.n - len(self.proven)
        if len(self.waiting) >= room and (room == 1 or not self.minimal):
            last = self.waiting[int(room) - 1]
            self.ceiling = min(self.ceiling, last.cost + last.tolerance)
        while self.waiting and self.waiting[-1].cost > self.ceiling:
            self.waiting.pop()

    def next_within(self, bound: float) -> Found | None:
        """The cheapest waiting structure, if nothing unfound, at `bound` or more, beats it."""
        if self.waiting and self.waiting[0].cost <= bound + self.waiting[0].tolerance:
            return self.waiting[0]
        return None

    def prove_next(self) -> None:
        self.proven.append(self.waiting.pop(0))

    def contains_proven(self, members: int) -> bool:
        return any(contains(members, found.members) for found in self.proven)


def _outdoes(small: Found, large: Found) -> bool:
    return contains(large.members, small.members) and small.cost <= large.cost + large.tolerance
