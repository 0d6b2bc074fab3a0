from pathlib import Path

import pytest
from hypothesis import given

import pgraph
from benchmarks import families
from benchmarks.families import FAMILIES, generate
from benchmarks.strategies import problems

STORED = sorted(Path(families.__file__).with_name("problems").glob("*.in"))


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_seed_one_gives_the_stored_problem(path):
    family, size = path.stem.split("-")
    made, stored = generate(family, int(size)), pgraph.read(path)
    assert list(made.materials.values()) == list(stored.materials.values())
    assert list(made.units.values()) == list(stored.units.values())


@pytest.mark.parametrize("family", FAMILIES)
def test_any_size_and_seed(family):
    for size in (30, 300, 3000):
        assert len(generate(family, size).units) == pytest.approx(size, rel=0.15)
    assert generate(family, 40, seed=5) == generate(family, 40, seed=5)
    assert generate(family, 40, seed=5) != generate(family, 40, seed=6)


def test_demand_may_outgrow_studios_default_bound():
    problem = generate("supply", 25_000)
    assert 1e7 < problem.materials["Biogas"].min < problem.units["Product"].max_size


def test_most_units_of_the_recycle_family_feed_an_earlier_layer():
    def layer(name):
        return int(name[1]) if name[0] == "M" else 99

    units = generate("recycle", 117).units.values()
    assert sum(len(set(map(layer, unit.outputs))) > 1 for unit in units) > len(units) / 2


@given(problems(max_size=15))
def test_the_strategy_keeps_to_its_size(problem):
    assert len(problem.units) <= 15
