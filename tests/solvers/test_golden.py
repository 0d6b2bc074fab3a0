"""Small problems whose complete answers are known."""

import json
from pathlib import Path

import pytest

import pgraph
from tests.solvers.brute_force import check_solution

GOLDEN = Path(__file__).parents[1] / "data" / "golden"
EXPECTED = json.loads((GOLDEN / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", EXPECTED)
def test_structures_and_rankings(name):
    problem, expected = pgraph.read(GOLDEN / name), EXPECTED[name]
    assert sum(1 for _ in pgraph.ssg(problem)) == expected["structures"]
    if "ranking" not in expected:
        assert len(pgraph.msg(problem).units) == expected["maximal_structure_units"]
        return
    for algorithm in ("abb", "ssg-lp"):
        for minimal in (False, True):
            wanted = [entry for entry in expected["ranking"] if entry["minimal"] or not minimal]
            costs = [entry["cost"] for entry in wanted]
            ranking = pgraph.solve(problem, None, minimal=minimal, algorithm=algorithm)
            assert ranking.status == ("optimal" if wanted else "infeasible")
            assert [set(s.units) for s in ranking] == [set(entry["units"]) for entry in wanted]
            assert [s.cost for s in ranking] == pytest.approx(costs, abs=1e-7)  # stored to 7 places
            for solution in ranking:
                check_solution(problem, solution)
