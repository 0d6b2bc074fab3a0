"""The families as hypothesis strategies. Sizes and seeds shrink towards their smallest."""

from collections.abc import Sequence

from hypothesis import strategies

from benchmarks.families import FAMILIES, generate
from pgraph import Problem


def problems(
    families: Sequence[str] = tuple(FAMILIES), max_size: int = 15
) -> strategies.SearchStrategy[Problem]:
    """Problems of at most `max_size` units. The smallest of the layered kinds has 9."""
    return strategies.builds(
        generate,
        family=strategies.sampled_from(families),
        size=strategies.integers(min(5, max_size), max_size),
        seed=strategies.integers(0, 2**32),
    ).filter(lambda problem: len(problem.units) <= max_size)
