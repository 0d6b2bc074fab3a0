"""Turns a draft into a problem that has the same best cost by the plain axioms alone.

The solver applies the axioms to the user's own graph, and shuts all that a choice owns. In a
plain P-graph, arcs must do both jobs: every copy needs its owner's capacity, and a path to a
product must exist where the user's graph has one, and nowhere else. So the user's units only ever
*take* bookkeeping materials: a *meter* makes exactly what they take, and passes it on.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from math import inf

from pgraph.extensions.draft import Draft, arcs, connect
from pgraph.extensions.limiter import limits_of, terms_of
from pgraph.extensions.periods import add_capacity
from pgraph.model.graph import graph_of
from pgraph.model.network import NetMaterial, NetUnit
from pgraph.model.nodes import Limiter, Material, OperatingUnit
from pgraph.model.problem import Problem, Source

Rates = list[tuple[NetUnit, float]]


class Export:
    """Rewires the draft that it is given."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._meters: dict[str, Rates] = {}
        self._gates: dict[str, str] = {}  # units that run at size 1 whenever that meter runs
        self._required: set[str] = set()
        self._tie_copies_to_owners()
        self._keep_paths()
        self._keep_minimums()
        allowances = defaultdict(list)
        for material, rule in draft.rules.items():
            allowances[rule.path[:2]].append(material)
        for name, limiter in draft.problem.limiters.items():
            self._rewire_limiter(limiter, allowances["limiters", name])
        self._part_sides()
        self.problem = self._as_problem()

    def sizes_of(self, network_sizes: Mapping[str, float]) -> dict[str, float]:
        """The exported units that run, from the sizes in the solver's network."""
        sizes = dict(network_sizes)
        for meter, rates in self._meters.items():
            sizes[meter] = sum(rate * sizes.get(unit.name, 0.0) for unit, rate in rates)
        for gate, meter in self._gates.items():
            sizes[gate] = float(sizes[meter] > 0)
        return {
            name: size for name, size in sizes.items() if size or name in self._draft.size_ranges
        }

    def _add_meter(self, material: str, meter: str, period: int | None, rates: Rates) -> NetUnit:
        draft = self._draft
        counted = draft.add_material(material, period, most=0.0)
        unit = draft.add_unit(draft.new_name(meter, period), None)
        connect(unit, counted, 1.0)
        for taker, rate in rates:
            connect(taker, counted, -rate)
        self._meters[unit.name] = rates
        return unit

    def _tie_copies_to_owners(self) -> None:
        draft, graph = self._draft, graph_of(self._draft.problem)
        for choice, (least, _) in draft.size_ranges.items():
            own = draft.units[choice] = draft.units[choice]._replace(min_size=least)
            if draft.periods and not own.outputs:
                add_capacity(draft, choice)
            for name in graph.choices[choice].outputs:
                if name in graph.raw:  # the axioms drop the unit, and so must drop all its parts
                    arcs(own)[1].setdefault(draft.markets[name][0], 1.0)

    def _keep_paths(self) -> None:
        """Give each part of a unit the paths to products that the whole unit has."""
        draft = self._draft
        for name, unit in draft.problem.units.items():
            if unit.blend:
                link = draft.add_material(f"{name}.link")
                for activity in draft.activities[name]:
                    _touch(activity.unit, link)
        across_periods = len(draft.periods) > 1 and _may_run_for_no_product(draft)
        totals = {}
        for name, material in draft.problem.materials.items():
            if material.required and not draft.periods:
                self._required.add(name)
            elif material.required:
                total = draft.add_material(f"{name}.total", kind="product")
                self._required.add(total)
                totals.update(dict.fromkeys(draft.balances[name], total))
            elif across_periods and draft.materials[draft.balances[name][0]].kind == "intermediate":
                total = draft.add_material(f"{name}.total")
                totals.update(dict.fromkeys(draft.balances[name], total))
        for part in draft.units.values() if totals else ():
            for side in arcs(part):
                side.update({totals[m]: rate for m, rate in side.items() if m in totals})

    def _keep_minimums(self) -> None:
        """Have an intermediate's minimum hold once a unit is built, though its copy be idle."""
        draft = self._draft
        touchers: dict[str, list[NetUnit]] = {
            m.name: [] for m in draft.materials.values() if m.kind == "intermediate" and m.min > 0
        }
        for unit in draft.units.values() if touchers else ():
            for name in touchers.keys() & {*unit.inputs, *unit.outputs}:
                touchers[name].append(unit)
        by_owners = defaultdict(list)
        for name, units in touchers.items():
            owners = {unit.owner for unit in units if unit.owner is not None}
            if owners - {unit.name for unit in units}:
                by_owners[tuple(sorted(owners))].append(name)
        for group, names in by_owners.items():
            if len(group) == 1:
                for name in names:
                    _touch(draft.units[group[0]], name)
            else:
                self._gate_minimums(group, {name: touchers[name] for name in names})

    def _gate_minimums(self, owners: Iterable[str], touchers: Mapping[str, list[NetUnit]]) -> None:
        """Building any owner touches a flag, whose minimum starts a unit that takes surplus."""
        draft, stem = self._draft, next(iter(touchers))
        built = [(draft.units[owner], 1.0) for owner in owners]
        meter = self._add_meter(f"{stem}.touched", f"{stem}.touch", None, built)
        flag = draft.add_material(f"{stem}.flag", least=1.0)
        _touch(meter, flag)
        gate = draft.add_unit(draft.new_name(f"{stem}.minimum"), None)
        connect(gate, flag, 1.0)
        self._gates[gate.name] = meter.name
        for name, units in touchers.items():
            surplus = draft.add_material(f"{name}.surplus")
            made = [(unit, unit.outputs[name]) for unit in units if unit.outputs.get(name)]
            connect(self._add_meter(f"{name}.made", f"{name}.count", None, made), surplus, 1.0)
            for unit in units:
                connect(unit, surplus, -unit.inputs.get(name, 0.0))
            connect(gate, surplus, -draft.materials[name].min)
            draft.materials[name] = draft.materials[name]._replace(min=0.0)

    def _rewire_limiter(self, limiter: Limiter, allowances: list[str]) -> None:
        """Meter emissions, credits and production apart, as the limiter is drawn by hand."""
        emitted: list[Rates] = [[] for _ in allowances]
        credited: list[Rates] = [[] for _ in allowances]
        made: list[Rates] = [[] for _ in allowances]
        for term in terms_of(self._draft, limiter):
            for side in arcs(term.unit):
                side.pop(allowances[term.span], None)
            if term.emitted:
                tally = emitted if term.emitted > 0 else credited
                tally[term.span].append((term.unit, abs(term.emitted)))
            if term.made:
                made[term.span].append((term.unit, term.made))
        stem = f"{limiter.name}.{limiter.emission}"
        for span, limit in enumerate(limits_of(self._draft, limiter)):
            period = span if limiter.each_period else None
            for material, meter, rates, gain in (
                (f"{stem}_Aux", f"{stem}_limit", emitted[span], -1.0),
                (f"{stem}_Credit", f"{stem}_offset", credited[span], 1.0),
                (f"{limiter.name}.{limiter.per}_Aux", f"{limiter.name}.Product", made[span], limit),
            ):
                if rates and gain:
                    connect(self._add_meter(material, meter, period, rates), allowances[span], gain)

    def _part_sides(self) -> None:
        """Studio's solver ignores an input that is also an output, so a meter takes it instead."""
        takers: dict[str, Rates] = defaultdict(list)
        for unit in self._draft.units.values():
            inputs, outputs = arcs(unit)
            for name in [name for name in inputs if name in outputs]:
                if rate := inputs.pop(name):
                    takers[name].append((unit, rate))
        for name, rates in takers.items():
            connect(self._add_meter(f"{name}.taken", f"{name}.take", None, rates), name, -1.0)

    def _as_problem(self) -> Problem:
        draft, problem = self._draft, self._draft.problem
        network = draft.network()
        materials = {m.name: m for m in network.materials}
        materials.update({name: draft.materials[name] for name in sorted(self._required)})
        exclusions = {name: list(members) for name, members in problem.exclusions.items()}
        for members in network.exclusions:
            name = f"{draft.units[members[0]].owner}.curve"
            while name in exclusions:
                name += "_"
            exclusions[name] = list(members)
        return Problem(
            [_material(m, m.name in self._required) for m in materials.values()],
            map(_unit, network.units),
            exclusions,
            name=problem.name,
            measures=problem.measures,
            source=Source(problem.source.path, obstacle=problem.source.obstacle),
        )


def _touch(unit: NetUnit, material: str) -> None:
    """Put a material on both sides of a unit: the axioms see that, and the balance does not."""
    connect(unit, material, 1.0)
    connect(unit, material, -1.0)


def _may_run_for_no_product(draft: Draft) -> bool:
    """Whether a copy could be worth running in a period in which it feeds no product."""
    if draft.problem.limiters or any(u.proportional_cost < 0 for u in draft.units.values()):
        return True
    for nodes in draft.markets.values():
        for _, kind, price, least, most in map(draft.materials.__getitem__, nodes):
            forced = least > 0 if kind == "raw" else most < inf
            if forced or price < 0 or (kind == "intermediate" and (price or least)):
                return True
    return any(storage.min_stock for storage in draft.problem.storages.values())


def _material(material: NetMaterial, required: bool) -> Material:
    name, kind, price, least, most = material
    return Material(name, kind, price=price, min=least, max=most, required=required)


def _unit(unit: NetUnit) -> OperatingUnit:
    return OperatingUnit(
        unit.name,
        unit.inputs,
        unit.outputs,
        fixed_cost=unit.fixed_cost,
        proportional_cost=unit.proportional_cost,
        min_size=unit.min_size,
        max_size=unit.max_size,
    )
