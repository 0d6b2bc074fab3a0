"""The studies of Kodba, Pukšec and Duić."""

import json

import pytest
from pytest import approx

from tests.biogas.helpers import EXAMPLES, best, example

WINERIES = {"W1": 45, "W2": 4549, "W3": 227, "W4": 91, "W5": 227}
SMALL_SITES = {
    **{
        f"SH{i}": gj for i, gj in enumerate([37, 43, 25, 60, 24, 61, 36, 46, 20, 22, 35, 34, 62], 1)
    },
    **{f"FF{i}": gj for i, gj in enumerate([45, 67, 54, 99, 55, 94], 1)},
    "BR5": 34,
}


def test_osijek_annual_gives_table_5(run):
    status, out, err = run("biogas", "plan", EXAMPLES / "osijek-annual/study.toml", "--json")
    assert (status, err) == (0, "")
    deliveries = json.loads(out)["solutions"][0]["deliveries"]
    assert deliveries == approx({"CF1": 28810, "CF4": 9821, "SF1": 76230} | WINERIES)


def test_osijek_seasonal_gives_table_9():
    plan = best(example("osijek-seasonal"))
    table_9 = {
        "Jan-May": {"WS5": 15051, "CF1": 16368, "CF2": 8593, "CF3": 2864, "CF4": 4092},
        "Jun-Jul": {"WS5": 3938, "CF1": 6547, "CF2": 3437, "CF3": 1146, "CF4": 1637},
        "Aug": {},
        "Sep": {"SF1": 5957} | WINERIES,
        "Oct-Nov": {"SF1": 22561},
        "Dec": {"WS5": 3196, "CF1": 3274, "CF2": 1719, "CF3": 573, "CF4": 818},
    }
    assert list(plan["periods"]) == list(table_9)
    for period, deliveries in table_9.items():
        assert plan["periods"][period]["deliveries"] == approx(deliveries, abs=1)
    assert plan["feedstocks"]["wheat_straw"]["biogas_gj"] == approx(35275, abs=1)


def test_published_prices_give_another_plan_at_the_cost_worked_by_hand():
    trip = 0.65 * 1.5 * 3  # EUR for a km of distance
    grapes, manure, straw = 160 * 0.8 * 0.036, 22.1 * 0.036, 125 * 0.525 * 0.036  # GJ in a tonne
    offers = [  # EUR for a GJ of biogas, and how many GJ
        *(
            ((5 + trip * km / 18.9) / grapes, gj)
            for km, gj in zip((8, 8, 17, 15, 19), WINERIES.values(), strict=True)
        ),
        *(
            ((5 + trip * km / 21.6) / manure, gj)
            for km, gj in ((9, 39283), (16, 20623), (21, 6874), (8, 9821))
        ),
        *(((35 + trip * km / 9.9072) / straw / 1.59, 47700) for km in (1, 12, 14)),
        ((25 + trip * 26 / 20.196) / (96 * 0.5 * 0.036), 76230),
    ]
    cost, wanted = 0, 120000
    for price, gj in sorted(offers):
        cost, wanted = cost + price * min(gj, wanted), wanted - min(gj, wanted)
    plan = best(example("osijek-annual", file="published-prices.toml"))
    assert plan["cost"] == approx(cost)
    assert plan["cost_per_gj"] == approx(cost / 120000)
    assert "SF1" not in plan["deliveries"]
    assert plan["deliveries"]["CF1"] == approx(39283)


def test_published_prices_by_season_leave_out_the_beet_pulp():
    plan = best(example("osijek-seasonal", file="published-prices.toml"))
    assert plan["biogas_gj"] == approx(120000)
    assert "SF1" not in plan["deliveries"]
    assert plan["periods"]["Oct-Nov"]["deliveries"]["CF1"] == approx(39283 / 6)


@pytest.mark.parametrize(("demand", "br1"), [(36000, 34809), (72000, 70809)])
def test_zagreb_uses_up_the_small_sites(demand, br1):
    deliveries = best(example("zagreb", {"demand.biogas_gj": demand}))["deliveries"]
    assert deliveries.pop("BR1") + deliveries.pop("BR4", 0) == approx(br1 + 239, abs=1.5)
    assert deliveries == approx(SMALL_SITES)
