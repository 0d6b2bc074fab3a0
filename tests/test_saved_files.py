"""Files as format 1 saved them must open for good. The data of the models are made up."""

import json
import shutil
from pathlib import Path

import pytest

import pgraph
from tests.io.samples import FULL

SAVED = Path(__file__).parent / "data" / "format-1"


@pytest.mark.parametrize("name", ["model.toml", "model.xlsx", "tables"])
def test_a_model_with_every_key(name):
    assert pgraph.read(SAVED / name) == FULL


@pytest.mark.parametrize("name", ["plain.toml", "plain.in", "plain.pgsx"])
def test_a_plain_model(name):
    gas_only = 20 + 1200 * 1.1 * 3.25
    both = 20 + 500 / 5 + 2000 * 1.5 + 1000 * 0.05 + 300 * 1.1 * 3.25
    ranking = pgraph.solve(pgraph.read(SAVED / name), None)
    assert [solution.cost for solution in ranking] == pytest.approx([both, gas_only])


def test_a_study():
    (plan,) = pgraph.biogas.plan(pgraph.biogas.read_study(SAVED / "study"))
    assert (round(plan.power_kw), round(plan.solution.cost)) == (600, -448_224)


def test_a_sweep_resumes_from_its_journal(run, tmp_path):
    shutil.copy(SAVED / "sweep.json.journal", tmp_path)
    output = tmp_path / "sweep.json"
    words = ("sweep", SAVED / "plain.toml", SAVED / "scenarios.csv", "--workers", 1, "-o", output)
    status, _, messages = run(*words)
    assert (status, messages) == (0, "resuming: 2 of 2 are done\n")
    now, then = (json.loads(path.read_bytes()) for path in (output, SAVED / "sweep.json"))
    assert now["scenarios"] == then["scenarios"]
