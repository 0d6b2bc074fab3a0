"""Changes to a model whose effect on the ranking is known without solving it."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from math import inf

import pytest

import pgraph
from pgraph import Limiter, Material, OperatingUnit, Problem, Storage
from pgraph.extensions.expansion import lower
from tests.extensions.random_models import random_model


def costs(problem):
    return {tuple(s.units): s.cost for s in pgraph.solve(problem, None)}


def same(left, right):
    return costs(left) == pytest.approx(costs(right), rel=1e-8, abs=1e-8)


@pytest.mark.parametrize("seed", range(20))
def test_one_period_equals_the_plain_problem(seed):
    problem = random_model(seed, ["blend", "limiter"])
    # With periods a unit may run below its size, which only a minimum size can tell.
    problem = problem.updated(*(replace(unit, min_size=0) for unit in problem.units.values()))
    assert same(problem, replace(problem, periods={"year": 7}))


def test_a_minimum_size_binds_the_throughput_only_without_periods():
    problem = Problem(
        [Material("Gas", "raw", price=2), Material("Heat", "product", min=10)],
        [OperatingUnit("Boiler", {"Gas": 1}, {"Heat": 1}, min_size=30, proportional_investment=10)],
    )
    assert costs(problem) == {("Boiler",): 30 + 2 * 30}
    assert costs(replace(problem, periods={"year": 1})) == {("Boiler",): 30 + 2 * 10}


def with_first_period_halved(problem):
    def split(value, factor):
        if not isinstance(value, Mapping):
            return value
        (first, amount), *rest = value.items()
        return {first: amount * factor, "later half": amount * factor, **dict(rest)}

    def changed(node, **factors):
        return replace(node, **{key: split(getattr(node, key), f) for key, f in factors.items()})

    return Problem(
        [changed(m, price=1, min=0.5, max=0.5) for m in problem.materials.values()],
        [changed(u, proportional_cost=1, availability=1) for u in problem.units.values()],
        problem.exclusions,
        periods=split(problem.periods, 0.5),
        storages=problem.storages,
        limiters=[changed(it, max=1 if it.per else 0.5) for it in problem.limiters.values()],
    )


@pytest.mark.parametrize("seed", range(20))
def test_halving_a_period_changes_no_cost(seed):
    problem = random_model(
        seed, ["periods", "blend", "curve", "limiter", "storage"][: 2 + seed % 4]
    )
    # Loss and keeping time count periods, so they would change with the split.
    lasting = (replace(s, loss=0, max_periods=None) for s in problem.storages.values())
    problem = problem.updated(*lasting)
    assert same(problem, with_first_period_halved(problem))


def test_a_tighter_limit_never_lowers_the_cost():
    rises = 0
    for seed in range(12):
        problem = random_model(seed, ["storage", "blend"], temptations=False)
        per, step = ("P", 0.7) if seed % 2 else (None, 15)
        limiters = (
            Limiter("L", "CO2", step * k, per=per, each_period=seed % 4 < 2)
            for k in range(8, -3, -2)
        )
        rankings = (pgraph.solve(problem.updated(limiter)) for limiter in limiters)
        for loose, tight in pairwise(ranking[0].cost if ranking else inf for ranking in rankings):
            assert tight >= loose - 1e-7
            rises += loose + 1e-7 < tight < inf
    assert rises > 3


def test_users_may_take_the_names_of_auxiliary_nodes():
    problem = random_model(203, ["storage", "blend", "curve", "limiter"])
    plain = pgraph.expand(problem)
    taken = {*problem.materials, *problem.units, *problem.storages}
    names = sorted({*plain.materials, *plain.units} - taken)
    crowded = problem.updated(
        *(Material(name, "raw", price=1) for name in names),
        *(OperatingUnit(name, {name: 1}, fixed_cost=1) for name in names),
    )
    assert costs(problem)
    assert same(problem, crowded)
    best = pgraph.solve(pgraph.expand(crowded))[0].cost
    assert best == pytest.approx(min(costs(problem).values()))


def test_a_plain_problem_lowers_to_itself():
    problem = random_model(3, [])
    problem = problem.updated(*(replace(unit, availability=1) for unit in problem.units.values()))
    network = lower(problem).network
    assert [material.name for material in network.materials] == list(problem.materials)
    assert [(u.name, u.owner) for u in network.units] == [(name, name) for name in problem.units]


def test_only_what_can_run_is_expanded():
    problem = Problem(
        [
            Material("Straw", "raw", max={"a": 9, "b": 0, "c": 9}),
            Material("Heat", "product", min={"a": 1, "b": 0, "c": 0}),
        ],
        [OperatingUnit("Stove", {"Straw": 1}, {"Heat": 1}, availability={"a": 1, "b": 1, "c": 0})],
        periods={"a": 1, "b": 1, "c": 1},
    )
    network = lower(problem).network
    assert [unit.name for unit in network.units] == ["Stove", "Stove@a"]
    assert [material.name for material in network.materials] == ["Straw@a", "Heat@a"]
    stored = lower(problem.updated(Storage("Barn", "Straw"))).network
    assert "Stove@b" in [unit.name for unit in stored.units]
