"""Array types, and sparse rows."""

from collections.abc import Iterable, Sequence
from itertools import chain
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]


def flatten(groups: Sequence[Sequence[int]]) -> tuple[Ints, Ints]:
    """Each member's group number, and the members."""
    lengths = np.fromiter(map(len, groups), np.intp, len(groups))
    return np.repeat(np.arange(len(groups)), lengths), np.fromiter(chain(*groups), np.intp)


def sums(index: Ints, values: NDArray[np.floating], count: int) -> Floats:
    """The total of the values at each index below `count`."""
    return np.bincount(index, values, count).astype(np.float64, copy=False)


class Rows(NamedTuple):
    """Constraints `lower <= A x <= upper`, with the entries of A as triplets in any order."""

    lower: Floats
    upper: Floats
    row: Ints
    column: Ints
    value: Floats

    def activity(self, x: Floats) -> Floats:
        return sums(self.row, self.value * x[self.column], len(self.lower))

    def select(self, kept: Flags) -> "Rows":
        entries = kept[self.row]
        row = (np.cumsum(kept) - 1)[self.row[entries]]
        return Rows(
            self.lower[kept], self.upper[kept], row, self.column[entries], self.value[entries]
        )


def stack(blocks: Sequence[Rows]) -> Rows:
    offsets = np.cumsum([0, *(len(block.lower) for block in blocks)])
    shifted = [
        block._replace(row=block.row + at) for block, at in zip(blocks, offsets, strict=False)
    ]
    return Rows(*(np.concatenate(parts) for parts in zip(*shifted, strict=True)))


def rows_at_least(rows: Iterable[tuple[Sequence[int], Sequence[float], float]]) -> Rows:
    """Rows from (columns, coefficients, least total)."""
    listed = list(rows)
    row, column = flatten([columns for columns, _, _ in listed])
    value = np.fromiter(chain(*(values for _, values, _ in listed)), float)
    lower = np.array([least for _, _, least in listed], float)
    return Rows(lower, np.full(len(listed), inf), row, column, value)


def ratio_rows(left: Ints, ratio: Floats, right: Ints, *, at_most: bool) -> Rows:
    """One row `x[left] <= ratio * x[right]` for each triple, or `>=`."""
    count, sign = len(left), -1.0 if at_most else 1.0
    return Rows(
        np.zeros(count),
        np.full(count, inf),
        np.tile(np.arange(count), 2),
        np.concatenate([left, right]),
        sign * np.concatenate([np.ones(count), -ratio]),
    )
