"""The offline report."""

from collections.abc import Iterable

from pgraph.model.problem import Problem
from pgraph.model.results import Ranking
from pgraph.report.markup import table
from pgraph.report.page import Section, page


def report_html(problem: Problem, ranking: Ranking | None, sections: Iterable[Section] = ()) -> str:
    rows = [(solution.rank, solution.cost, ", ".join(solution.units)) for solution in ranking or ()]
    return page(problem.name, [("Ranking", table(("Rank", "Cost", "Units"), rows)), *sections])
