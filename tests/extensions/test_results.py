"""Small models worked out on paper."""

import pytest

import pgraph
from pgraph import Limiter, Material, OperatingUnit, Problem, Storage

QUARTERS = dict.fromkeys("abcd", 1)
HARVEST = {"a": 100, "b": 0, "c": 0, "d": 0}


def straw(*nodes, periods=QUARTERS):
    materials = [
        Material("Straw", "raw", price=1, max=HARVEST),
        Material("Heat", "product", min=40),
    ]
    stove = OperatingUnit("Stove", {"Straw": 1}, {"Heat": 1})
    return Problem(materials, [stove], periods=periods).updated(*nodes)


def stocks(solution, name):
    return [period.stocks[name] for period in solution.periods.values()]


def test_a_material_of_one_period_is_bought_then_and_stored():
    (solution,) = pgraph.solve(
        straw(Storage("Barn", "Straw", loss=0.5, capacity_cost=0.1)).updated(
            Material(
                "Straw", "raw", price={"a": 1, "b": 9, "c": 9, "d": 9}, max=HARVEST | {"a": 150}
            )
        ),
        None,
    )
    assert stocks(solution, "Barn") == pytest.approx([140, 60, 20, 0])
    assert [p.materials["Straw"] for p in solution.periods.values()] == pytest.approx(
        [-150, 0, 0, 0]
    )
    assert solution.units == pytest.approx({"Barn": 140, "Stove": 40})
    assert solution.material_costs == pytest.approx({"Straw": 150})
    assert solution.cost == pytest.approx(164)


def test_a_free_store_holds_no_more_than_it_must():
    (solution,) = pgraph.solve(straw(Storage("Barn", "Straw", min_stock=5, max_size=1000)))
    assert stocks(solution, "Barn") == pytest.approx([35, 25, 15, 5])
    assert solution.units["Barn"] == pytest.approx(35)


def test_a_short_busy_period_sets_a_free_size():
    heat = Material("Heat", "product", min={"a": 10, "b": 10, "c": 0, "d": 0})
    stove = OperatingUnit("Stove", {"Straw": 1}, {"Heat": 1}, max_size=1e7, availability=0.5)
    problem = straw(heat, stove, Material("Straw", "raw", price=1), periods=QUARTERS | {"a": 7})
    assert pgraph.solve(problem)[0].units == pytest.approx({"Stove": 10 / 0.1 / 0.5})


@pytest.mark.parametrize(("longest", "status"), [(2, "infeasible"), (3, "optimal")])
def test_moving_stock_between_stores_does_not_make_it_new(longest, status):
    stores = (Storage(name, "Straw", max_periods=longest) for name in ("Barn", "Shed"))
    assert pgraph.solve(straw(*stores)).status == status


def test_bought_material_cannot_be_thrown_away():
    waste = Material("Straw", "raw", price=-1, max=HARVEST)
    heat = Material("Heat", "product", min=40, max=40)
    assert pgraph.solve(straw(waste, heat, Storage("Barn", "Straw")))[0].cost == pytest.approx(-40)


def test_a_group_is_charged_for_raw_material_when_it_takes_it():
    problem = straw(
        Material("Straw", "raw", price=1, max=HARVEST, emissions={"CO2": 2}),
        Storage("Barn", "Straw"),
        Limiter("Own", "CO2", 2, per="Heat", units=["Stove"]),
        Limiter("All", "CO2", 400),
    )
    (solution,) = pgraph.solve(problem)
    first, second, *_ = solution.periods.values()
    assert (first.emissions, second.emissions) == ({"CO2": 80}, {"CO2": 0})
    assert second.limiters["Own"].to_dict() == {"amount": 20, "allowance": 20, "binding": True}
    assert first.limiters["All"].to_dict() == {"amount": 80, "allowance": 100, "binding": False}
    assert solution.limiters["All"].to_dict() == {"amount": 80, "allowance": 400, "binding": False}


def test_emissions_are_reported_without_a_limiter_or_periods():
    problem = Problem(
        [Material("Gas", "raw", emissions={"CH4": 0.5}), Material("Heat", "product", min=10)],
        [
            OperatingUnit(
                "Boiler", {"Gas": 2}, {"Heat": 1}, proportional_cost=1, emissions={"CO2": 3}
            )
        ],
    )
    assert pgraph.solve(problem)[0].emissions == {"CH4": 10, "CO2": 30}
