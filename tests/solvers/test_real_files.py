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


def cheaper_in_studio(path, ranking):
    """The structures in one of Studio's result files that cost less than the ranking's last."""
    blocks = path.read_text(encoding="latin-1").split("Feasible structure #")[1:]
    last = float(f"{ranking[-1].cost:.6g}")  # as Studio prints it
    return {
        frozenset(re.findall(r"\d\*(\w+)", block.split("Total annual")[0]))
        for block in blocks
        if float(re.search(r"Total annual cost= (\S+)", block)[1]) < last
    }


def test_graz_holds_what_studio_found(real):
    ranking = pgraph.solve(pgraph.read(real / "graz.in"), 20)
    assert (ranking.status, len(ranking)) == ("optimal", 20)
    theirs = cheaper_in_studio(real / "graz.out", ranking)
    assert theirs
    assert theirs <= {frozenset(solution.units) for solution in ranking}


def test_a_model_that_is_all_ties(real):
    problem = pgraph.read(real / "bicentenario.pgsx")
    ranking = pgraph.solve(problem, 100)
    assert len({frozenset(solution.units) for solution in ranking}) == 100
    ours = {frozenset(s.units) for s in ranking if s.cost < ranking[-1].cost}
    assert ours == cheaper_in_studio(real / "bicentenario.out", ranking)
    assert max(size for solution in ranking for size in solution.units.values()) < 1
    for solution in ranking[::33]:
        check_solution(problem, solution)
        for unit in solution.units:
            assert running_cost(problem, set(solution.units) - {unit}) > solution.cost + 1e-6
