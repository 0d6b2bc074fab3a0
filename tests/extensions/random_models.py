"""Small made-up problems that use the extensions asked for."""

from dataclasses import replace
from itertools import accumulate
from math import inf
from random import Random

from pgraph import Ingredient, Limiter, Material, OperatingUnit, Problem, Storage

FEATURES = ("periods", "storage", "limiter", "blend", "curve")
# Inputs and outputs. A and B are raw, I is an intermediate, P and Q are products.
SHAPES = ("A>P", "B>P", "A>PQ", "B>IP", "AB>P", "A>I", "I>P", "I>Q", "B>I", "P>Q")


class Dice(Random):
    periods = ()

    def chance(self, probability):
        return self.random() < probability

    def number(self, low, high):
        return round(self.uniform(low, high), 2)

    def maybe(self, probability, low, high, otherwise=0.0):
        return self.number(low, high) if self.chance(probability) else otherwise

    def varying(self, low, high, zeros=0.0, *, total=False):
        if not self.periods or self.chance(0.35):
            return self.number(low, high)
        parts = len(self.periods) if total else 1
        return {t: self.maybe(1 - zeros, low, high) / parts for t in self.periods}


def random_model(seed, features=None, *, temptations=True):
    """Without `temptations`, no unit is worth running for anything but its products."""
    dice = Dice(seed)
    if features is None:
        features = [feature for feature in FEATURES if dice.chance(0.55)]
    periods = {}
    if "periods" in features or "storage" in features:
        count = dice.choice([2, 3, 3, 4] if "storage" in features else [1, 2, 3])
        periods = {f"t{i}": dice.randint(1, 5) for i in range(count)}
    dice.periods = list(periods)
    shapes = [dice.choice(SHAPES[:4]), *dice.sample(SHAPES, 2 if "storage" in features else 3)]
    if dice.chance(0.4):
        shapes[1:3] = ["A>I", "I>P"]
    units = [_unit(dice, f"U{i}", shape) for i, shape in enumerate(shapes)]
    for feature, change in (("blend", _with_blend), ("curve", _with_curve)):
        for i in dice.sample(range(len(units)), dice.randint(1, 2)) if feature in features else ():
            units[i] = change(dice, units[i])
    storages = [
        _storage(dice, f"S{i}") for i in range(dice.randint(1, 2) * ("storage" in features))
    ]
    choices = [node.name for node in (*units, *storages)]
    limiters = range(dice.randint(1, 2) * ("limiter" in features))
    return Problem(
        _materials(dice, 0.15 if temptations else 0),
        units,
        {"either": dice.sample(choices, 2)} if dice.chance(0.2) else {},
        periods=periods,
        storages=storages,
        limiters=[_limiter(dice, f"L{i}", choices) for i in limiters],
    )


def _materials(dice, odd):
    def raw(name):
        price = dice.varying(-3, 1) if dice.chance(odd) else dice.varying(1, 9)
        emissions = {"CO2": dice.number(-1, 2)} if dice.chance(0.4) else {}
        material = Material(name, "raw", price=price, emissions=emissions)
        if dice.chance(odd):
            return replace(material, min=dice.varying(1, 8, 0.3, total=True), max=200)
        return replace(material, max=dice.varying(30, 250, 0.25, total=True))

    middle = Material("I", price=dice.maybe(odd, -1, 3))
    if dice.chance(2 * odd):
        middle = replace(middle, min=dice.varying(1, 6, 0.3, total=True))
    elif dice.chance(2 * odd):
        middle = replace(middle, max=dice.choice([0, 0, 10]))
    return [
        raw("A"),
        raw("B"),
        middle,
        Material(
            "P",
            "product",
            price=dice.varying(0, 9) if dice.chance(0.4) else 0,
            min=dice.varying(5, 30, 0.2, total=True),
            max=dice.choice([inf, inf, 200]),
        ),
        Material("Q", "product", price=dice.varying(0, 14), required=dice.chance(odd)),
    ]


def _unit(dice, name, shape):
    inputs, outputs = ({m: dice.number(0.5, 2) for m in side} for side in shape.split(">"))
    return OperatingUnit(
        name,
        inputs,
        outputs,
        fixed_cost=dice.maybe(0.7, 1, 30),
        proportional_cost=dice.varying(0, 3),
        fixed_investment=dice.maybe(0.3, 10, 100),
        proportional_investment=dice.maybe(0.5, 1, 20),
        payout_years=dice.choice([5, 10]),
        min_size=dice.maybe(0.25, 1, 20),
        max_size=dice.maybe(0.4, 20, 90, inf),
        availability=dice.varying(0.5, 1, 0.25) if dice.chance(0.25) else 1,
        emissions={"CO2": dice.number(-3, 5), "N2O": dice.number(0, 2)},
    )


def _with_blend(dice, unit):
    blend = {
        name: Ingredient(
            outputs={m: dice.number(0.3, 2) for m in unit.outputs if dice.chance(0.9)},
            min_share=dice.maybe(0.25, 0, 0.3),
            max_share=dice.maybe(0.4, 0.5, 0.95, 1.0),
            properties={"dry": dice.number(-5, 30)},
            proportional_cost=dice.maybe(0.5, 0, 2),
            emissions={"CO2": dice.number(-1, 2)} if dice.chance(0.5) else {},
        )
        for name in dice.choice(["AB", "AB", "AI", "ABI"])
    }
    dryness = [ingredient.properties["dry"] for ingredient in blend.values()]
    low, high = sorted(dice.number(min(dryness), max(dryness)) for _ in range(2))
    return replace(
        unit,
        inputs={m: rate / 10 for m, rate in unit.inputs.items() if dice.chance(0.3)},
        outputs={m: rate for m, rate in unit.outputs.items() if dice.chance(0.3)},
        blend=blend,
        blend_min={"dry": low} if dice.chance(0.3) else {},
        blend_max={"dry": high} if dice.chance(0.5) else {},
    )


def _with_curve(dice, unit):
    steps = [dice.number(8, 30) for _ in range(dice.randint(2, 4))]
    slopes = [dice.maybe(0.9, 1, 40) for _ in steps]
    if dice.chance(0.5):
        slopes.sort(reverse=dice.chance(0.6))
    sizes = accumulate(steps, initial=dice.maybe(0.5, 1, 15))
    rises = (step * slope for step, slope in zip(steps, slopes, strict=True))
    curve = list(zip(sizes, accumulate(rises, initial=dice.maybe(0.6, 1, 90)), strict=True))
    return replace(unit, investment_curve=curve, min_size=min(unit.min_size, curve[-1][0]))


def _storage(dice, name):
    return Storage(
        name,
        dice.choice("AABPPI"),
        loss=dice.maybe(0.6, 0, 0.2),
        fixed_cost=dice.maybe(0.6, 1, 10),
        capacity_cost=dice.maybe(0.5, 0, 0.5),
        max_size=dice.maybe(0.4, 5, 40, inf),
        min_stock=dice.maybe(0.3, 0, 4),
        max_periods=dice.choice([None, None, None, 1, 1, 2, 5]),
    )


def _limiter(dice, name, choices):
    per, each_period = dice.choice([None, "P"]), dice.chance(0.5)
    low, high = (-0.5, 5) if per else (-20, 150)
    return Limiter(
        name,
        dice.choice(["CO2", "CO2", "N2O"]),
        dice.varying(low, high, total=not per) if each_period else dice.number(low, high),
        per=per,
        each_period=each_period,
        units=dice.sample(choices, dice.randint(1, 3)) if dice.chance(0.4) else None,
    )
