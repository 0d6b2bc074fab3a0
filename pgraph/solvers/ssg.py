"""SSG: every solution structure, once (Friedler, Tarjan, Huang and Fan, 1992)."""

from collections.abc import Iterator

from pgraph.model.graph import Graph
from pgraph.model.results import Structure
from pgraph.solvers.axioms import FREE, IN, OUT, Axioms, State
from pgraph.solvers.msg import materials_touched, msg


def ssg(graph: Graph) -> Iterator[Structure]:
    """The solution structures, lazily. Memory depends on the graph's size, not on their number."""
    choices = sorted(msg(graph).units)
    axioms = Axioms(graph, choices)
    for state in structures(axioms, axioms.root()):
        units = tuple(name for name, code in zip(choices, state, strict=True) if code == IN)
        yield Structure(units, tuple(sorted(materials_touched(graph, units))))


def structures(axioms: Axioms, root: State | None) -> Iterator[State]:
    """Decide the choices one by one, from the products backwards, depth first."""
    if root is None:
        return
    order = axioms.reaching_products(root)
    stack = [(root, 0)]
    while stack:
        state, position = stack.pop()
        while position < len(order) and state[order[position]] != FREE:
            position += 1
        if position == len(order):
            yield state
            continue
        unit = order[position]
        for code in (IN, OUT):
            child = state.copy()
            child[unit] = code
            if axioms.propagate(child, [unit]) and axioms.drop_pathless(child):
                stack.append((child, position + 1))
