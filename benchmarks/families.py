"""Seeded families of made-up problems, at any size.

Seed 1 gives the files in `problems/`, so the order of the random draws must not change.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import dist
from random import Random

import numpy as np

from pgraph import Material, OperatingUnit, Problem

STUDIO_MAX = 1e7  # Studio's "no bound", which real files hold as a number
_MAKERS = 3  # of each material of a layered problem

_material = partial(Material, max=STUDIO_MAX)
_unit = partial(OperatingUnit, max_size=STUDIO_MAX)


def generate(family: str, size: int, seed: int = 1) -> Problem:
    """A problem of the family with about `size` units."""
    problem = FAMILIES[family](Random(seed), size)
    return replace(problem, name=f"{family}_{len(problem.units)}")


def layered(
    rng: Random, size: int, *, capped: bool = False, by_products: float = 0.25, back: int = 0
) -> Problem:
    """Process synthesis: each material has three makers, fed from the layer before.

    The share `by_products` of the units draws a by-product, from its own layer or the one before;
    with `back`, from any of that many earlier layers instead.
    """
    width, depth = _layered_shape(size)
    layers = [[f"M{level}_{i}" for i in range(width)] for level in range(depth + 1)]
    layers.append([f"P{i}" for i in range(_products(width))])
    materials = [_material(name, "raw", price=_real(rng, 1, 5)) for name in layers[0]]
    materials += [_material(name) for layer in layers[1:-1] for name in layer]
    materials += [_material(name, "product", min=_whole(rng, 50, 150)) for name in layers[-1]]
    units: list[OperatingUnit] = []
    for level in range(1, len(layers)):
        sources = range(level - back, level) if back else (level, level, level - 1)
        for made in (name for name in layers[level] for _ in range(_MAKERS)):
            feeds = rng.sample(layers[level - 1], rng.choice((1, 2, 2)))
            inputs = {name: _real(rng, 0.4, 1.1) for name in feeds}
            outputs = {made: 1.0}
            if rng.random() < by_products:
                other = rng.choice(layers[max(1, rng.choice(sources))])
                if other != made and other not in inputs:
                    outputs[other] = _real(rng, 0.05, 0.3)
            units.append(
                _unit(
                    f"U{len(units) + 1}",
                    inputs,
                    outputs,
                    fixed_cost=_whole(rng, 100, 600),
                    proportional_cost=_real(rng, 0.5, 3),
                    max_size=_whole(rng, 150, 500) if capped else STUDIO_MAX,
                )
            )
    return Problem(materials, units)


def ties(rng: Random, size: int) -> Problem:
    """A layered problem of a few round numbers: many equal costs, and many degenerate LPs."""
    shape = layered(rng, size, by_products=0)
    materials = [
        replace(m, price=rng.choice((1.0, 2.0)) if m.price else 0.0, min=100.0 if m.min else 0.0)
        for m in shape.materials.values()
    ]
    units = [
        _unit(
            unit.name,
            dict.fromkeys(unit.inputs, 1 / len(unit.inputs)),
            unit.outputs,
            fixed_cost=rng.choice((0.0, 100.0, 100.0, 200.0)),
            proportional_cost=1.0,
        )
        for unit in shape.units.values()
    ]
    return Problem(materials, units)


def siting(rng: Random, size: int, *, route_costs: bool = False) -> Problem:
    """Facility location: farms haul to their nearest plants, which have a cost and a capacity."""
    plant_count = round(max(size / 21, np.interp(size, (0, 50, 130, 170, 420), (2, 5, 10, 10, 20))))
    reach = min(plant_count, 3 if route_costs or size < 100 else 4)
    site_count = max(1, (size - plant_count) // reach)
    sites = [(_real(rng, 0, 60), _real(rng, 0, 60)) for _ in range(site_count)]
    plants = [(_real(rng, 5, 55), _real(rng, 5, 55)) for _ in range(plant_count)]
    materials = [_material(f"Feed{j}", max=0.0) for j in range(plant_count)]
    units = []
    for i, site in enumerate(sites):
        amount = _whole(rng, 500, 6000)
        materials.append(_material(f"Site{i}", "raw", max=amount, price=_real(rng, 1, 6)))
        tariff = _real(rng, 0.03, 0.2)
        roads = sorted((1.3 * dist(site, at), j) for j, at in enumerate(plants))
        for road, j in roads[:reach]:
            fixed_cost = float(round(1500 * _real(rng, 0.5, 1.5)))
            units.append(
                _unit(
                    f"Haul{i}_{j}",
                    {f"Site{i}": 1.0},
                    {f"Feed{j}": 1.0},
                    fixed_cost=fixed_cost if route_costs else 0.0,
                    proportional_cost=round(road * tariff, 4),
                )
            )
    total = sum(material.max for material in materials)
    materials.append(_biogas(0.55, total))
    units += [
        _unit(
            f"Plant{j}",
            {f"Feed{j}": 1.0},
            {"Biogas": 1.0},
            fixed_cost=_whole(rng, 15000, 30000),
            proportional_cost=_real(rng, 1, 2),
            max_size=float(round(total / plant_count * _real(rng, 1.2, 2.2))),
        )
        for j in range(plant_count)
    ]
    return Problem(materials, units)


def supply(rng: Random, size: int) -> Problem:
    """Feedstock choice for one plant under an emission limit, with no fixed costs at all."""
    materials = [
        _material("CO2_Aux", max=0.0),
        _material("Biogas_Aux", max=0.0),
        _material("Max_CO2"),
        _material("CO2_gen", "product"),
    ]
    units = []
    total = 0.0
    for i in range(max(1, round((size - 2) * 3 / 7))):
        site, delivered = f"Site{i}", f"At{i}"
        amount, distance = _whole(rng, 100, 4000), _real(rng, 1, 40)
        total += amount
        materials.append(_material(site, "raw", max=amount, price=_real(rng, 0.5, 8)))
        materials.append(_material(delivered, max=0.0))
        cost = round(distance * _real(rng, 0.02, 0.08), 4)
        hauled = {delivered: 1.0, "CO2_Aux": round(distance * _real(rng, 0.1, 0.3) / 1000, 6)}
        units.append(_unit(f"Haul{i}", {site: 1.0}, hauled, proportional_cost=cost))
        units.append(_unit(f"Digest{i}", {delivered: 1.0}, {"Biogas_Aux": 1.0, "CO2_Aux": 0.0125}))
        if i % 3 == 0:
            treated = {"Biogas_Aux": 1.59, "CO2_Aux": 0.027}
            cost = _real(rng, 1, 4)
            units.append(_unit(f"Alkali{i}", {delivered: 1.0}, treated, proportional_cost=cost))
    materials.append(biogas := _biogas(0.5, total))
    sold = {"Biogas": 1.0, "Max_CO2": 0.01695}
    units.append(_unit("Product", {"Biogas_Aux": 1.0}, sold, max_size=biogas.max))
    units.append(_unit("CO2_limit", {"CO2_Aux": 1.0, "Max_CO2": 1.0}, {"CO2_gen": 1.0}))
    return Problem(materials, units)


FAMILIES: dict[str, Callable[[Random, int], Problem]] = {
    "layered": layered,
    "capped": partial(layered, capped=True),
    "siting": siting,
    "routes": partial(siting, route_costs=True),
    "supply": supply,
    "recycle": partial(layered, by_products=0.9, back=3),
    "ties": ties,
}


def _biogas(share: float, total: float) -> Material:
    """Demand for a share of all feedstock, which in a very large problem outgrows "no bound"."""
    return Material(
        "Biogas", "product", min=float(round(share * total)), max=max(STUDIO_MAX, total)
    )


def _layered_shape(size: int) -> tuple[int, int]:
    """The width and depth that come closest to `size` units, at about a third as deep as wide."""
    shapes = [(w, w // 3 + extra) for w in range(2, int(size**0.5) + 3) for extra in (1, 2)]
    return min(shapes, key=lambda s: abs(_MAKERS * (s[0] * s[1] + _products(s[0])) - size))


def _products(width: int) -> int:
    return max(1, width // 3)


def _real(rng: Random, low: float, high: float) -> float:
    return round(rng.uniform(low, high), 3)


def _whole(rng: Random, low: float, high: float) -> float:
    return float(round(rng.uniform(low, high)))
