"""Automatic positions: raw materials on top, products at the bottom, few crossings between."""

from collections import defaultdict

from pgraph.model.graph import graph_of
from pgraph.model.problem import Problem

Key = tuple[str, str]  # "materials" or "units", and the name
Links = dict[Key, list[Key]]

GRID = 300  # Studio's
_ROW_GAP = 3 * GRID
_LETTER_WIDTH = 70
_SWEEPS = 4


def layered_positions(problem: Problem) -> dict[Key, tuple[float, float]]:
    """A position for each node, keyed like `Source.positions`; storages count as "units".

    Positions lie on Studio's grid, y grows downwards, and each node has room for its name on its
    right. The time is near linear in the number of edges.
    """
    graph = graph_of(problem)
    below: Links = {("materials", name): [] for name in graph.materials}
    for name, choice in graph.choices.items():
        below["units", name] = [("materials", material) for material in choice.outputs]
        for material in choice.inputs + choice.any_of:
            below["materials", material].append(("units", name))
    above: Links = {key: [] for key in below}
    for key, followers in below.items():
        for follower in followers:
            above[follower].append(key)
    raw = [("materials", name) for name in graph.materials if name in graph.raw]
    products = [("materials", name) for name in graph.materials if name in graph.products]
    order = _flow_order([*raw, *(key for key in below if not above[key]), *below], below)
    rows = _rows(order, above, set(raw), set(products))
    x = _untangle(rows, above, below)
    left = min(x.values(), default=0)
    return {
        key: (x[key] - left + 2 * GRID, 2 * GRID + depth * _ROW_GAP)
        for depth, row in enumerate(rows)
        for key in row
    }


def _flow_order(starts: list[Key], below: Links) -> list[Key]:
    """Reverse depth-first finishing order: only an edge that closes a cycle points backwards."""
    finished: list[Key] = []
    seen: set[Key] = set()
    for start in starts:
        stack = [] if start in seen else [(start, iter(below[start]))]
        seen.add(start)
        while stack:
            follower = next((key for key in stack[-1][1] if key not in seen), None)
            if follower is None:
                finished.append(stack.pop()[0])
            else:
                seen.add(follower)
                stack.append((follower, iter(below[follower])))
    return finished[::-1]


def _rows(order: list[Key], above: Links, raw: set[Key], products: set[Key]) -> list[list[Key]]:
    """Materials go in even rows and units in odd ones, each below all that feeds it."""
    depth = dict.fromkeys(raw, 0)
    for key in order:
        if key not in raw and key not in products:
            feeders = (depth[feeder] + 1 for feeder in above[key] if feeder in depth)
            depth[key] = max(feeders, default=1 if key[0] == "units" else 2)
    depth |= dict.fromkeys(products, max(depth.values(), default=0) + 1)
    rows: defaultdict[int, list[Key]] = defaultdict(list)
    for key in above:
        rows[depth[key]].append(key)
    return [rows[number] for number in sorted(rows)]


def _untangle(rows: list[list[Key]], above: Links, below: Links) -> dict[Key, int]:
    """Sweep down and up, moving each node towards the mean of its neighbours."""
    x: dict[Key, int] = {}
    for row in rows:
        x |= _spread(dict.fromkeys(row, 0.0))
    for sweep in range(_SWEEPS):
        links, ordered = (below, rows[::-1]) if sweep % 2 else (above, rows)
        for row in ordered:
            neighbours = {key: links[key] or [key] for key in row}
            x |= _spread(
                {key: sum(map(x.__getitem__, n)) / len(n) for key, n in neighbours.items()}
            )
    return x


def _spread(wanted: dict[Key, float]) -> dict[Key, int]:
    """Pack a row in the order of its wanted places, centred on their mean."""
    packed, edge = {}, 0
    for key in sorted(wanted, key=wanted.__getitem__):
        packed[key] = edge
        edge += GRID * (3 + len(key[1]) * _LETTER_WIDTH // GRID)
    shift = (sum(wanted.values()) - sum(packed.values())) / len(wanted)
    return {key: place + GRID * round(shift / GRID) for key, place in packed.items()}
