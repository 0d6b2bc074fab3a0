"""Small random problems. Few distinct numbers, so that ties are common."""

from math import inf

from hypothesis import strategies as st

from pgraph import Material, OperatingUnit, Problem

FEATURES = (
    "cycles", "ties", "no fixed costs", "some fixed costs", "tiny fixed costs", "subsidies",
    "minimum sizes", "caps", "gate fees", "priced surplus", "exclusions", "by-products",
    "no surplus", "material minimums", "optional products", "default bounds",
)  # fmt: skip


def random_problem(rng, features, most_units=7):
    def sometimes(feature, chance=0.35):
        return feature in features and rng.random() < chance

    def amount(low, high):
        return rng.randint(1, 2) if "ties" in features else round(rng.uniform(low, high), 2)

    no_bound = 1e7 if "default bounds" in features else inf
    raw = [
        Material(
            f"R{i}",
            "raw",
            price=-amount(1, 4) if sometimes("gate fees") else amount(0.5, 4),
            min=3 if sometimes("material minimums", 0.2) else 0,
            max=rng.choice([6, 15, 40])
            if sometimes("caps") or "gate fees" in features
            else no_bound,
        )
        for i in range(rng.randint(1, 2))
    ]
    intermediates = []
    for i in range(rng.randint(1, 3)):
        high = rng.choice([0, 0, 5]) if sometimes("no surplus", 0.5) else no_bound
        low = min(high, 4) if sometimes("material minimums") else 0
        price = rng.choice([-1, 1, 2]) * amount(1, 5) if sometimes("priced surplus") else 0
        intermediates.append(Material(f"I{i}", price=price, min=low, max=high))
    products = [
        Material(f"P{i}", "product", price=amount(2, 25), max=rng.choice([8, 20, 20, no_bound]))
        if sometimes("optional products", 0.6)
        else Material(f"P{i}", "product", min=rng.choice([5, 10]), max=no_bound)
        for i in range(rng.choice([1, 1, 2]))
    ]
    made = [m.name for m in intermediates + products]
    units = []
    for i in range(rng.randint(3, most_units)):
        place = len(made) - 1 - i if i < len(made) else rng.randrange(len(made))
        upstream = made if sometimes("cycles", 0.5) else made[: min(place, len(intermediates))]
        sources = [m.name for m in raw] + upstream
        outputs = {made[place]: amount(0.5, 2)}
        if sometimes("by-products", 0.5):
            outputs[rng.choice(made * 4 + ["R0"])] = amount(0.2, 1)
        fixed = 0 if sometimes("no fixed costs", 1) or sometimes("some fixed costs", 0.5) else 1
        fixed *= 1e-5 if sometimes("tiny fixed costs", 0.7) else 1
        low = rng.choice([1, 4, 12]) if sometimes("minimum sizes", 0.5) else 0
        units.append(
            OperatingUnit(
                f"U{i}",
                {
                    rng.choice(sources): amount(0.4, 1.6)
                    for _ in range(rng.choice([0, 1, 1, 1, 2, 2]))
                },
                outputs,
                fixed_cost=fixed * amount(1, 30) * (-1 if sometimes("subsidies") else 1),
                proportional_cost=rng.choice([0, amount(0.1, 3)]),
                min_size=low,
                max_size=low + rng.choice([0, 3, 6, 9]) if sometimes("caps", 0.5) else no_bound,
            )
        )
    names = [unit.name for unit in units]
    groups = {
        f"X{i}": rng.sample(names, rng.randint(2, 3))
        for i in range(2)
        if sometimes("exclusions", 0.8)
    }
    return Problem(raw + intermediates + products, units, groups)


def problems(must_have=()):
    def build(rng):
        return random_problem(rng, {*must_have, *(f for f in FEATURES if rng.random() < 0.3)})

    return st.randoms(use_true_random=True).map(build)
