"""Whole rankings, and all that they report, against the direct formulation."""

import pytest

import pgraph
from tests.extensions import direct
from tests.extensions.random_models import FEATURES, random_model

CLOSE = {"rel": 1e-7, "abs": 1e-7}


def check_ranking(problem):
    expected, ranking = direct.ranking(problem), pgraph.solve(problem, None)
    assert {tuple(s.units): s.cost for s in ranking} == pytest.approx(expected, **CLOSE)
    assert [s.cost for s in ranking] == pytest.approx(sorted(expected.values()), **CLOSE)
    for solution in ranking:
        parts = [*solution.unit_costs.values(), *solution.material_costs.values()]
        assert sum(parts) == pytest.approx(solution.cost, **CLOSE)
        check_books(problem, solution)
    return len(ranking)


def check_books(problem, solution):
    """Recompute flows and emissions from the reported throughputs, mixes and stocks."""
    periods = list(solution.periods.items()) or [(None, solution)]
    year = dict.fromkeys(solution.materials, 0.0)
    for (t, period), (_, before) in zip(periods, periods[-1:] + periods, strict=False):
        share = problem.periods[t] / sum(problem.periods.values()) if t else 1
        net, co2 = dict.fromkeys(problem.materials, 0.0), 0.0
        for name, amount in period.units.items():
            unit = problem.units[name]
            most = solution.units[name] * share * direct.at(unit.availability, t)
            assert unit.min_size - 1e-7 <= solution.units[name] <= unit.max_size + 1e-7
            assert amount <= most + 1e-7 or not t
            amount = amount if t else most
            mix = period.blends.get(name, {})
            assert not unit.blend or sum(mix.values()) == pytest.approx(amount, **CLOSE)
            feeds = [(unit.blend[m], {m: 1}, fed) for m, fed in mix.items()]
            for rates, inputs, flow in [(unit, unit.inputs, amount), *feeds]:
                co2 += rates.emissions.get("CO2", 0) * flow
                for m in net:
                    net[m] += (rates.outputs.get(m, 0) - inputs.get(m, 0)) * flow
        for name, stock in period.stocks.items() if t else ():
            storage = problem.storages[name]
            assert storage.min_stock - 1e-7 <= stock <= solution.units[name] + 1e-7
            net[storage.material] += (1 - storage.loss) * before.stocks[name] - stock
        co2 -= sum(m.emissions.get("CO2", 0) * net[m.name] for m in problem.materials.values())
        assert {m: period.materials.get(m, 0) for m in net} == pytest.approx(net, **CLOSE)
        assert period.emissions["CO2"] == pytest.approx(co2, **CLOSE)
        assert all(use.amount <= use.allowance + 1e-7 for use in period.limiters.values())
        year = {m: flow + net[m] for m, flow in year.items()}
    assert solution.materials == pytest.approx(year, **CLOSE)
    for name, limiter in problem.limiters.items():
        if limiter.units is None:
            total = solution.emissions[limiter.emission]
            assert solution.limiters[name].amount == pytest.approx(total, **CLOSE)


@pytest.mark.parametrize("feature", FEATURES)
def test_each_extension_alone(feature):
    assert sum(check_ranking(random_model(seed, [feature])) for seed in range(24)) > 30


def test_random_combinations():
    assert sum(check_ranking(random_model(seed)) for seed in range(100, 150)) > 80


def test_all_extensions_at_once():
    assert sum(check_ranking(random_model(seed, FEATURES)) for seed in range(200, 212)) > 8
