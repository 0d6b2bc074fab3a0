"""Limiters: caps on an emission, absolute or for each unit of a material made.

Over the limiter's units, in each period or over the year, with x the throughputs:

    sum of emission * x <= max                   (absolute)
    sum of emission * x <= max * sum of (output of `per`) * x

Each is one material, `Max_CO2`, whose surplus is the allowance left. Emitting takes from it;
credits and making `per` give to it, so net emissions may be as far below zero as they like. An
absolute cap above zero is a source of that size, and one below zero a demand.
"""

from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from pgraph.extensions.draft import Draft, Rule, connect
from pgraph.model.network import NetUnit
from pgraph.model.nodes import Limiter
from pgraph.model.results import LimiterUse

_BINDING = 1e-7  # slack, as a share of all that is emitted, credited and allowed


class Term(NamedTuple):
    """What a network unit counts towards one of a limiter's spans, for each unit of its size."""

    span: int  # the period, or 0 for the year
    unit: NetUnit
    emitted: float
    made: float


def limits_of(draft: Draft, limiter: Limiter) -> list[float]:
    """The limiter's `max` in each of its spans."""
    if not limiter.each_period:
        return draft.by_period(limiter.max)[:1]
    return draft.spread(limiter.max) if limiter.per is None else draft.by_period(limiter.max)


def terms_of(
    draft: Draft, limiter: Limiter, among: Collection[str] | None = None
) -> Iterator[Term]:
    members = draft.size_ranges if limiter.units is None else dict.fromkeys(limiter.units)
    for choice in members if among is None else (name for name in among if name in members):
        per = limiter.per if choice in draft.problem.units else None  # a storage makes nothing
        for unit, period, _, outputs, emissions, _ in draft.activities[choice]:
            emitted = emissions.get(limiter.emission, 0.0)
            made = 0.0 if per is None else outputs.get(per, 0.0)
            if emitted or made:
                yield Term(period if limiter.each_period else 0, unit, emitted, made)


def add_limiter(draft: Draft, limiter: Limiter) -> None:
    limits = limits_of(draft, limiter)
    allowances = []
    for span, limit in enumerate(limits):
        period = span if limiter.each_period else None
        cap = limit if limiter.per is None else 0.0
        allowance = draft.add_material(
            f"{limiter.name}.Max_{limiter.emission}",
            period,
            kind="product" if cap < 0 else "intermediate",
            least=max(0.0, -cap),
            rule=Rule(("limiters", limiter.name, "max"), period, limit),
        )
        allowances.append(allowance)
        if cap > 0:
            source = draft.add_unit(draft.new_name(f"{limiter.name}.cap", period), None, most=cap)
            connect(source, allowance, 1.0)
    for span, unit, emitted, made in terms_of(draft, limiter):
        allowed = limits[span] * made
        if abs(allowed - emitted) > 1e-14 * abs(emitted):  # else exactly on the limit
            connect(unit, allowances[span], allowed - emitted)


def uses_of(
    draft: Draft, limiter: Limiter, chosen: Collection[str], sizes: Mapping[str, float]
) -> list[LimiterUse]:
    """How a solution uses each span of a limiter."""
    limits = limits_of(draft, limiter)
    amounts, gross = [0.0] * len(limits), [0.0] * len(limits)
    allowances = list(limits if limiter.per is None else amounts)
    for span, unit, emitted, made in terms_of(draft, limiter, chosen):
        size = sizes.get(unit.name, 0.0)
        amounts[span] += emitted * size
        gross[span] += abs(emitted * size)
        allowances[span] += limits[span] * made * size
    uses = []
    for amount, allowance, scale in zip(amounts, allowances, gross, strict=True):
        scale += abs(allowance)
        idle = limiter.per is not None and not scale
        binding = not idle and allowance - amount <= _BINDING * scale
        uses.append(LimiterUse(amount, allowance, binding))
    return uses
