from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pgraph
from pgraph import InputError, Limiter, Material, OperatingUnit, Problem
from pgraph.extensions.expansion import lower


def worst_error(sizes, exponent):
    samples = np.concatenate([np.linspace(a, b, 200) for a, b in pairwise(sizes)])
    lines = np.interp(samples, sizes, np.power(sizes, exponent))
    return np.abs(lines / samples**exponent - 1).max()


@settings(max_examples=60)
@given(st.floats(0.1, 2.5), st.floats(1.1, 1000), st.floats(0.001, 0.1))
def test_a_fitted_power_law_keeps_its_error_with_the_fewest_points(exponent, span, error):
    curve = pgraph.fit_power_law(7, 3, exponent, min_size=2, max_size=2 * span, error=error)
    sizes, investments = np.array(curve).T
    assert (sizes[0], sizes[-1]) == (2, 2 * span)
    assert investments == pytest.approx(7 * (sizes / 3) ** exponent)
    assert worst_error(sizes, exponent) <= error * (1 + 1e-9)
    if len(sizes) > 2:
        assert worst_error(np.geomspace(2, 2 * span, len(sizes) - 1), exponent) > error * 0.99


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"min_size": 0}, "min_size: must be above 0"),
        ({"min_size": 9}, "min_size: 9 must be below max_size, 9"),
        ({"error": 1e-12}, "needs over 1000 segments"),
        ({"exponent": 1e6}, "too large"),
        ({"size": "big"}, "size: expected a number"),
    ],
)
def test_a_bad_power_law_is_refused(changes, message):
    law = {"investment": 1, "size": 1, "exponent": 0.6, "min_size": 1, "max_size": 9}
    with pytest.raises(InputError, match=message):
        pgraph.fit_power_law(**law | changes)


def plant(demand=0, **fields):
    return Problem(
        [Material("Gas", "raw", price=1, max=450), Material("Power", "product", min=demand)],
        [OperatingUnit("Engine", {"Gas": 1}, {"Power": 1}, emissions={"CO2": 1}, **fields)],
    )


ZIGZAG = [(10, 50), (20, 60), (30, 100), (40, 105), (50, 105), (60, 200), (70, 400), (80, 410)]


@pytest.mark.parametrize("size", range(5, 81, 5))
def test_the_cost_follows_a_curve_that_bends_both_ways(size):
    (solution,) = pgraph.solve(plant(size, investment_curve=ZIGZAG, payout_years=2))
    built = max(size, 10)
    assert solution.units == pytest.approx({"Engine": built})
    assert solution.unit_costs["Engine"] == pytest.approx(np.interp(built, *np.array(ZIGZAG).T) / 2)


def test_a_convex_curve_needs_no_switch():
    network = lower(plant(investment_curve=ZIGZAG[:3])).network
    assert not network.exclusions
    assert not any(unit.fixed_cost or unit.min_size for unit in network.units[1:])


TARIFFS = {
    "Small": {"max_size": 300, "proportional_cost": -5},
    "Medium": {"max_size": 600, "proportional_cost": -3},
    "Large": {"proportional_cost": -2},
}


def test_size_classes_exclude_each_other_and_start_where_the_last_ends():
    ranking = pgraph.solve(pgraph.size_classes(plant(1), "Engine", TARIFFS), None)
    assert [(s.units, s.cost) for s in ranking] == [
        ({"Small": 300}, -1200),
        ({"Medium": 450}, -900),
    ]


def test_size_classes_take_the_units_place_in_groups():
    base = plant().updated(OperatingUnit("Cell"), Limiter("Cap", "CO2", 1, units=["Engine"]))
    base = Problem(
        base.materials, base.units, {"Engine": ["Engine", "Cell"]}, limiters=base.limiters
    )
    problem = pgraph.size_classes(base, "Engine", TARIFFS)
    assert problem.limiters["Cap"].units == tuple(TARIFFS)
    assert problem.exclusions == {"Engine": (*TARIFFS, "Cell"), "Engine classes": tuple(TARIFFS)}


@pytest.mark.parametrize(
    ("unit", "classes", "message"),
    [
        ("Engin", TARIFFS, 'did you mean "Engine"'),
        ("Engine", {}, "at least one class"),
        ("Engine", {"A": 300}, "classes.A: expected a table"),
        ("Engine", {"A": {"maxsize": 3}}, 'did you mean "max_size"'),
        ("Engine", {"A": {}, "B": {}}, "classes.A: every class but the last needs a max_size"),
        ("Engine", {"A": {"max_size": 9}, "B": {"max_size": 3}}, "units.B.min_size: 9 is above"),
    ],
)
def test_bad_size_classes_are_refused(unit, classes, message):
    with pytest.raises(InputError, match=message):
        pgraph.size_classes(plant(), unit, classes)
