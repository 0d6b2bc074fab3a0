"""Gives each node a place and each arc a curve: from the file, Graphviz or the built-in layout."""

from collections.abc import Mapping
from math import ceil
from typing import NamedTuple

from pgraph.io.layout import GRID, layered
from pgraph.model.frozen import EMPTY
from pgraph.report import dot_layout
from pgraph.report.geometry import (
    BAR_HALF,
    RADIUS,
    Box,
    Curve,
    Occupied,
    Point,
    direction,
    label_box,
    spots_along,
    symbol_box,
)
from pgraph.report.labels import place_labels
from pgraph.report.scene import Ends, Key, Node, Scene

Positions = Mapping[Key, tuple[float, float]]
_STUDIO_SCALE = RADIUS / 100  # Studio's circles have a radius of 100
_ZOOMS = (1, 1.2, 1.45, 1.75, 2.1, 2.5)
_STEP, _ROW_STEP = 10, 32  # pixels for a step of the built-in layout's grid, across and down
_BOWS = (0.1, -0.1, 0.2, -0.2, 0.35, -0.35)
_MOST_ARCS_TO_BOW = 1500


class Layout(NamedTuple):
    scene: Scene
    centres: Mapping[Key, Point]
    curves: Mapping[Ends, Curve]
    labels: Mapping[Key, Box]


def lay_out(scene: Scene, positions: Positions = EMPTY) -> Layout:
    """Nodes keep their `positions`; any without one are laid out beside the rest."""
    given = {key: complex(*positions[key]) for key in scene.nodes if key in positions}
    curves = None
    if len(set(given.values())) > max(1, len(given) / 2):  # some writers put every node at 0, 0
        centres = _scaled(scene, given)
        if rest := scene.nodes.keys() - given.keys():
            right = max(label_box(scene.nodes[key], at).right for key, at in centres.items())
            corner = complex(right + 2 * BAR_HALF.real, min(at.imag for at in centres.values()))
            centres |= {key: corner + at for key, at in _layered(scene.only(rest)).items()}
    elif found := dot_layout.lay_out(scene):
        centres, curves = found
    else:
        centres = _layered(scene)
    curves = curves or _curves(scene, centres)
    return Layout(scene, centres, curves, place_labels(scene, centres, curves.values()))


def _scaled(scene: Scene, given: Mapping[Key, Point]) -> dict[Key, Point]:
    """The smallest enlargement at which labels are about as clear of each other as they get."""

    def crowding(zoom: float) -> float:
        taken, total = Occupied(), 0.0
        for key, at in given.items():
            node, centre = scene.nodes[key], at * zoom * _STUDIO_SCALE
            for box in (symbol_box(node, centre), label_box(node, centre)):
                total += taken.overlap(box)
                taken.add(box)
        return total

    bearable = crowding(_ZOOMS[-1]) + 8 * len(given)
    zoom = next(zoom for zoom in _ZOOMS if crowding(zoom) <= bearable)
    return {key: at * zoom * _STUDIO_SCALE for key, at in given.items()}


def _layered(scene: Scene) -> dict[Key, Point]:
    def steps(key: Key) -> int:
        reach = label_box(scene.nodes[key], 0).right + BAR_HALF.real
        return ceil(reach / _STEP) + 1

    raw, products = (
        {key for key, node in scene.nodes.items() if node.symbol == kind}
        for kind in ("raw", "product")
    )
    grid = layered(scene.nodes, scene.arcs, raw, products, steps)
    return {key: complex(x * _STEP / GRID, y * _ROW_STEP / GRID) for key, (x, y) in grid.items()}


def _curves(scene: Scene, centres: Mapping[Key, Point]) -> dict[Ends, Curve]:
    """Straight arcs, bowed where they would hit a symbol or lie on the arc that comes back."""
    symbols = Occupied()
    for key, node in scene.nodes.items():
        symbols.add(symbol_box(node, centres[key]))

    def hits(curve: Curve) -> bool:
        return any(symbols.overlap(Box.around(at, 7 + 7j)) for at in spots_along(curve, 12)[2:-2])

    curves = {}
    for source, target in scene.arcs:
        ends = (scene.nodes[source], centres[source], scene.nodes[target], centres[target])
        if (target, source) in scene.arcs:
            curves[source, target] = _bowed(*ends, 0.2)
            continue
        curves[source, target] = _bowed(*ends, 0)
        if len(scene.arcs) <= _MOST_ARCS_TO_BOW and hits(curves[source, target]):
            bowed = (_bowed(*ends, bow) for bow in _BOWS)
            curves[source, target] = next((c for c in bowed if not hits(c)), curves[source, target])
    return curves


def _bowed(source: Node, start: Point, target: Node, end: Point, bow: float) -> Curve:
    pull = (start + end) / 2 + (end - start) * bow * 1j
    start, end = _rim(source, start, pull), _rim(target, end, pull)
    if not bow:
        pull = (start + end) / 2
    return start, start + (pull - start) * 2 / 3, end + (pull - end) * 2 / 3, end


def _rim(node: Node, centre: Point, towards: Point) -> Point:
    """Where an arc meets a symbol. Arcs fan out along a bar, so that their heads stay apart."""
    way = direction(towards - centre)
    if not node.is_bar:
        return centre + way * RADIUS
    if abs(way.imag) < 0.1:
        return centre + (BAR_HALF.real if way.real > 0 else -BAR_HALF.real)
    side = BAR_HALF.imag if way.imag > 0 else -BAR_HALF.imag
    return centre + complex(way.real * BAR_HALF.real * 0.7, side)
