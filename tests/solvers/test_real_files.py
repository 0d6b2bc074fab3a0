"""Models that other people made with P-Graph Studio."""

import json
import re

import pytest

import pgraph
from tests.solvers.brute_force import check_solution, running_cost

pytestmark = pytest.mark.filterwarnings("ignore::pgraph.PGraphWarning")


def test_best_costs(real):
    for name, expected in json.loads((real / "expected.json").read_text(encoding="utf-8")).items():
        problem = pgraph.read(real / name)
        best = pgraph.solve(problem)[0]
        assert best.cost == pytest.approx(expected["best_cost"], rel=1e-9), name
        check_solution(problem, best)


def test_graz_holds_what_studio_found(real):
    problem = pgraph.read(real / "graz.in")
    ranking = pgraph.solve(problem, 20)
    assert (ranking.status, len(ranking)) == ("optimal", 20)
    ours = {frozenset(solution.units) for solution in ranking}
    blocks = (real / "graz.out").read_text(encoding="latin-1").split("Feasible structure #")[1:]
    cheaper = 0
    for block in blocks:
        cost = float(re.search(r"Total annual cost= (\S+)", block)[1])
        if cost < ranking[-1].cost - 0.1:  # Studio prints six digits
            cheaper += 1
            assert frozenset(re.findall(r"\d\*(\w+)", block.split("Total annual")[0])) in ours
    assert cheaper


def test_a_model_that_is_all_ties(real):
    problem = pgraph.read(real / "bicentenario.pgsx")
    ranking = pgraph.solve(problem, 100)
    assert len({frozenset(solution.units) for solution in ranking}) == 100
    assert [solution.cost for solution in ranking] == pytest.approx([-0.36] * 100)
    for solution in ranking[::33]:
        check_solution(problem, solution)
        for unit in solution.units:
            assert running_cost(problem, set(solution.units) - {unit}) > -0.36 + 1e-6
