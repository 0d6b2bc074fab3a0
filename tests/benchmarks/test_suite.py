"""A slice of the suite, for correctness alone; and proof that each of its checks can fail."""

import json
import sys
from dataclasses import replace
from itertools import islice
from pathlib import Path

import pytest
from hypothesis import example, given, settings

import pgraph
from benchmarks import milp, properties
from benchmarks.__main__ import load, main
from benchmarks.families import generate
from benchmarks.strategies import problems
from benchmarks.studio import run_studio
from benchmarks.suite import Outcome, Row, Settings, Timing, measure
from benchmarks.summary import results_table, targets

GOLDEN = Path(__file__).parents[1] / "data" / "golden"


@pytest.mark.parametrize("name", ["layered-60", "siting-50", "supply-44", "recycle-18", "ties-18"])
def test_a_slice_passes_every_check(name):
    label, problem, expected = load(name, seed=1)
    outcome = measure(label, problem, Settings(counts=(1, 4), peers=["milp"]), expected)
    assert outcome.faults == []
    assert all(row.ours.finished and row.lps for row in outcome.rows)


@settings(max_examples=12)
@given(problems())
@example(generate("layered", 9, 40))  # the peer's big M leaks here, and it claims too low a cost
def test_the_milp_with_cuts_gives_the_minimal_list(problem):
    ours = [solution.cost for solution in pgraph.solve(problem, 4, minimal=True)]
    answers = [answer for _, answer in islice(milp.with_cuts(problem, 600), 4)]
    answers = [answer for answer in answers if answer.switched_on]
    if any(answer.high != pytest.approx(answer.low) for answer in answers):
        # A leaking peer only brackets the best, and is no oracle for the list; SSG+LP is.
        assert answers[0].low - 1e-6 <= ours[0] <= answers[0].high + 1e-6
        exhaustive = pgraph.solve(problem, 4, minimal=True, algorithm="ssg-lp")
        assert ours == pytest.approx([solution.cost for solution in exhaustive])
    else:
        assert ours == pytest.approx([answer.low for answer in answers])


@pytest.mark.parametrize(
    "name", ["intermediate-minimum", "minimum-size", "raw-minimum", "random-exclusions-1"]
)
def test_the_milp_keeps_minimums_and_exclusions(name):
    problem = pgraph.read(GOLDEN / f"{name}.in")
    assert milp.best(problem, 600).high == pytest.approx(pgraph.solve(problem)[0].cost)


def test_each_check_can_fail():
    _, problem, _ = load("layered-18", seed=1)
    first, second, third = pgraph.solve(problem, 3)
    halved = replace(first, units={name: size / 2 for name, size in first.units.items()})
    larger = replace(second, units={**second.units, **first.units})
    name, size = next(iter(first.units.items()))
    smaller = problem.updated(replace(problem.units[name], max_size=size / 2))
    exclusive = replace(problem, exclusions={"all": list(problem.units)})
    for faults, words in (
        (properties.ranking_faults(problem, [halved]), "the flow of P0"),
        (properties.ranking_faults(smaller, [first]), "the size of"),
        (properties.ranking_faults(exclusive, [first]), "breaks the exclusion"),
        (properties.ranking_faults(problem, [replace(first, cost=1)]), "its sizes cost"),
        (properties.ranking_faults(problem, [second, first]), "costs less than"),
        (properties.ranking_faults(problem, [first, first]), "listed twice"),
        (properties.minimal_faults([first, larger]), "contains an earlier"),
        (properties.prefix_faults([first, third], 2, [first, second, third]), "rank 3 costs"),
        (properties.prefix_faults([first], 2, [first, second]), "the 2 best are 1"),
        (properties.prefix_faults([larger, third], 2, [second, third]), "another structure"),
    ):
        assert words in " ".join(faults)


def test_a_wrong_best_is_a_fault(monkeypatch):
    label, problem, _ = load("layered-9", seed=1)
    monkeypatch.setattr(milp, "best", lambda *_: milp.Answer(True, 1.0, 1.0))
    faults = measure(label, problem, Settings(counts=[1], peers=["milp"]), [1.0]).faults
    assert "the stored list" in faults[0] and "the MILP's" in faults[1]


def test_a_capped_peer_is_reported_as_more_than():
    rows = [
        Row(n, Timing(ours), studio=Timing(20, finished))
        for n, ours, finished in ((2, 0.1, False), (3, 1, False), (4, 1, True))
    ]
    outcomes = [Outcome("p", True, rows)]
    assert "| > 20   | > 200 |" in results_table(outcomes)
    (line,) = targets(outcomes)
    assert line.endswith("1 of 3; MISSED: p (n = 4) 20; undecided at the cap: p (n = 3) > 20")


def test_studios_solver_is_read_by_its_own_clock():
    stand_in = (
        "import sys; print('Computation time: 0 h 1 min 2.5 s');"
        "open(sys.argv[3], 'w').write('Total annual cost= 1e+006 EUR/y\\n' * int(sys.argv[4]))"
    )
    problem = load("layered-9", seed=1)[1]
    assert run_studio([sys.executable, "-c", stand_in], problem, 2, 600) == (62.5, [1e6, 1e6])
    with pytest.raises(RuntimeError, match="gave no answer"):
        run_studio([sys.executable, "-c", "pass"], problem, 2, 600)


def test_the_command_takes_families_and_files(tmp_path, capsys):
    raw = tmp_path / "raw.json"
    assert main(["routes-14", str(GOLDEN / "tie.in"), "-n", "1", "3", "--json", str(raw)]) == 0
    assert "Every answer passed its checks" in capsys.readouterr().out
    outcomes = json.loads(raw.read_bytes())
    assert [each["name"] for each in outcomes] == ["routes-14", "tie.in"]
    assert all(each["rows"][0]["milp"] and each["rows"][1]["cuts"] for each in outcomes)
