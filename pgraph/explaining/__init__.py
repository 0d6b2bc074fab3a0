"""Says why a model fails, what to beware of in one that works, and what its limits cost.

Every `pgraph solve` asks for warnings, so each function loads only what it needs.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pgraph.explaining.findings import Diagnosis
    from pgraph.explaining.marginal_values import Marginal
    from pgraph.model.problem import Problem
    from pgraph.model.results import Ranking, Solution


def check(
    problem: Problem,
    *,
    require: Iterable[str] = (),
    forbid: Iterable[str] = (),
    time_limit: float | None = None,
    ranking: Ranking | None = None,
) -> Diagnosis:
    """Whether `solve` has an answer; if not, why not, in the model's own names.

    Pass the `ranking` that `solve` gave for the same arguments to save solving again.
    """
    from pgraph.explaining.diagnosis import diagnose

    return diagnose(problem, require, forbid, time_limit, ranking)


def marginals(problem: Problem, solution: Solution) -> tuple[Marginal, ...]:
    """What easing each binding bound or limiter would save, with the same units built."""
    from pgraph.explaining.marginal_values import marginal_values

    return marginal_values(problem, solution)


def warnings_for(problem: Problem, ranking: Ranking | None = None) -> list[str]:
    """What a modeller should know before trusting a result. Linear time."""
    from pgraph.explaining import cautions

    return [
        *cautions.dropped_units(problem),
        *cautions.empty_allowances(problem),
        *cautions.default_bounds(problem, ranking or ()),
        *cautions.spread_numbers(problem),
    ]
