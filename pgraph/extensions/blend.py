"""Blends: a unit whose throughput is a free mix of ingredients.

In each period, ingredient i is an auxiliary unit z[i] that takes its material, gives its own
yields and adds to the mix, all of which the unit's throughput x takes up:

    x = sum of z[i]                              min_share[i] * x <= z[i] <= max_share[i] * x
    sum of (blend_max[p] - property[i, p]) * z[i] >= 0
    sum of (property[i, p] - blend_min[p]) * z[i] >= 0

Each inequality is a material whose surplus is its slack.
"""

from collections.abc import Mapping

from pgraph.extensions.draft import Draft, Load, Rule, connect
from pgraph.extensions.periods import may_skip_periods
from pgraph.model.network import NetUnit
from pgraph.model.nodes import OperatingUnit


def add_blend(draft: Draft, unit: OperatingUnit, sold_out: list[set[str]]) -> None:
    may_skip = may_skip_periods(draft, unit)
    for load in draft.loads[unit.name]:
        total, period = load.unit, load.period
        mix = draft.add_material(f"{unit.name}.mix", period, most=0.0)
        connect(total, mix, -1.0)
        feeds = {}
        for name, ingredient in unit.blend.items():
            if may_skip and name in sold_out[period]:
                continue
            feeds[name] = feed = draft.add_unit(
                draft.new_name(f"{unit.name}.{name}", period),
                unit.name,
                cost=ingredient.proportional_cost,
                most=total.max_size,
            )
            draft.add_activity(
                feed, period, {name: 1.0}, ingredient.outputs, ingredient.emissions, name
            )
            connect(feed, mix, 1.0)
        _limit_shares(draft, unit, load, feeds)
        _limit_properties(draft, unit, load, feeds)


def _add_slack(draft: Draft, load: Load, path: tuple[str, ...], bound: float) -> str:
    stem = ".".join(key for key in path[1:] if key != "blend")
    return draft.add_material(stem, load.period, rule=Rule(path, None, bound, load.unit.name))


def _limit_shares(
    draft: Draft, unit: OperatingUnit, load: Load, feeds: Mapping[str, NetUnit]
) -> None:
    for name, ingredient in unit.blend.items():
        at = ("units", unit.name, "blend", name)
        if ingredient.min_share:
            slack = _add_slack(draft, load, (*at, "min_share"), ingredient.min_share)
            connect(load.unit, slack, -ingredient.min_share)
            if name in feeds:
                connect(feeds[name], slack, 1.0)
        if ingredient.max_share < 1 and name in feeds:
            slack = _add_slack(draft, load, (*at, "max_share"), ingredient.max_share)
            connect(load.unit, slack, ingredient.max_share)
            connect(feeds[name], slack, -1.0)


def _limit_properties(
    draft: Draft, unit: OperatingUnit, load: Load, feeds: Mapping[str, NetUnit]
) -> None:
    for key, bounds, sign in (("blend_min", unit.blend_min, 1), ("blend_max", unit.blend_max, -1)):
        for quality, bound in bounds.items():
            rates = {name: sign * (unit.blend[name].properties[quality] - bound) for name in feeds}
            if min(rates.values(), default=0.0) < 0:
                slack = _add_slack(draft, load, ("units", unit.name, key, quality), bound)
                for name, rate in rates.items():
                    connect(feeds[name], slack, rate)
