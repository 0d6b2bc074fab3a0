"""The plain P-graph that every problem is lowered to: one period, one number a field."""

from collections.abc import Mapping, Sequence
from math import inf
from typing import NamedTuple

from pgraph.model.nodes import Kind


class NetMaterial(NamedTuple):
    """An intermediate's `min` holds only when a chosen unit, or one that it owns, touches it."""

    name: str
    kind: Kind = "intermediate"
    price: float = 0.0
    min: float = 0.0
    max: float = inf


class NetUnit(NamedTuple):
    """A unit with its investment folded into its yearly costs.

    `owner` names the choice (a user's unit or storage) without which this unit cannot run.
    Each choice has exactly one unit of its own name, whose fixed cost and minimum size apply
    whenever it is chosen. All other units are auxiliary, and those without an owner are always
    there. An auxiliary unit with a fixed cost, a minimum size or an exclusion is switched on or
    off as is cheapest; it needs a finite `max_size`, and its fixed cost counts as running cost.
    """

    name: str
    inputs: Mapping[str, float]
    outputs: Mapping[str, float]
    fixed_cost: float = 0.0
    proportional_cost: float = 0.0
    min_size: float = 0.0
    max_size: float = inf
    owner: str | None = None


class Network(NamedTuple):
    materials: Sequence[NetMaterial]
    units: Sequence[NetUnit]
    # Among auxiliary units only; the user's own exclusions are in the `Graph`.
    exclusions: Sequence[Sequence[str]] = ()


class Run(NamedTuple):
    """A structure run at its optimum, in the network's names."""

    cost: float
    chosen: tuple[str, ...]  # the choices, sorted
    sizes: Mapping[str, float]  # the chosen units, and every auxiliary unit that runs
