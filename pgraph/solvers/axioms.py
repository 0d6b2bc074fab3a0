"""The rules of a solution structure, as propagation over in/out decisions.

A *state* is one byte for each decision. The first decisions are the user's choices; any after
them are the switches of auxiliary units, and then ABB's teams.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pgraph.model.graph import Graph
from pgraph.solvers.arrays import Flags, Ints, flatten

FREE, IN, OUT = 0, 1, 2
State = bytearray
_WIDEST_USE = 200  # wider "somebody uses my outputs" needs say little; the path rule covers them


def codes(state: State) -> np.ndarray[tuple[int], np.dtype[np.uint8]]:
    """The state as an array that shares its memory."""
    return np.frombuffer(state, np.uint8)


class Need(NamedTuple):
    """One of the `suppliers` is in: always, or whenever one of the `dependants` is."""

    suppliers: Sequence[int]
    dependants: Sequence[int]
    always: bool = False


class Axioms:
    def __init__(
        self,
        graph: Graph,
        choices: Sequence[str],
        switch_owners: Sequence[int] = (),
        exclusions: Iterable[Sequence[int]] = (),
    ) -> None:
        """`choices` is the maximal structure; `switch_owners` is -1 for an unowned switch."""
        self.graph = graph
        self.choices = choices
        self.size = len(choices) + len(switch_owners)
        self._makers: dict[str, list[int]] = defaultdict(list)
        self._sources: dict[str, list[int]] = defaultdict(list)
        self._consumers: dict[str, list[int]] = defaultdict(list)
        self._inputs: list[tuple[str, ...]] = []
        self._paths_follow_from_needs = True
        self.needs = self._supply_needs() + self._use_needs()
        for switch, owner in enumerate(switch_owners, len(choices)):
            if owner >= 0:
                self.needs.append(Need([owner], [switch]))
        self._paths_follow_from_needs &= self._is_acyclic()

        self._supplied: list[list[Need]] = [[] for _ in range(self.size)]
        self._needed: list[list[Need]] = [[] for _ in range(self.size)]
        for need in self.needs:
            self.watch(need)

        self.exclusions: list[Sequence[int]] = []
        self._rivals: list[list[Sequence[int]]] = [[] for _ in range(self.size)]
        index = {name: unit for unit, name in enumerate(choices)}
        for names in graph.exclusions:
            self.exclude(sorted({index[name] for name in names if name in index}))
        for group in exclusions:
            self.exclude(group)

    def watch(self, need: Need) -> None:
        """Propagate a need from now on."""
        for unit in need.suppliers:
            self._supplied[unit].append(need)
        for unit in need.dependants:
            self._needed[unit].append(need)

    def add_team(self, members: Sequence[int]) -> None:
        """Add a decision that is in exactly when one of the members is."""
        team = self.size
        self.size += 1
        for lists in (self._supplied, self._needed, self._rivals):
            lists.append([])
        self.watch(Need(members, [team]))
        self.watch(Need([team], members))

    def exclude(self, group: Sequence[int]) -> None:
        """Allow at most one of the group."""
        if len(group) > 1:
            self.exclusions.append(group)
            for unit in group:
                self._rivals[unit].append(group)

    def _supply_needs(self) -> list[Need]:
        graph, needs = self.graph, []
        dependants = defaultdict(list)
        for unit, name in enumerate(self.choices):
            choice = graph.choices[name]
            self._inputs.append(choice.inputs + choice.any_of)
            for material in choice.outputs:
                self._makers[material].append(unit)
            for material in choice.outputs + choice.returns:
                self._sources[material].append(unit)
            for material in choice.inputs:
                dependants[material].append(unit)
            for material in dict.fromkeys(self._inputs[unit]):
                self._consumers[material].append(unit)
        for material in sorted(graph.materials):
            makers, consumers = self._makers[material], self._consumers[material]
            if material in graph.must_consume:
                needs.append(Need(consumers, (), always=True))
            elif material in graph.required:
                needs.append(Need(makers, (), always=True))
            elif material not in graph.raw and material in dependants:
                needs.append(Need(makers, dependants[material]))
            if material in graph.no_surplus and makers:
                needs.append(Need(consumers, makers))
        for unit, name in enumerate(self.choices):
            ingredients = graph.choices[name].any_of
            if ingredients and graph.raw.isdisjoint(ingredients):
                needs.append(
                    Need(sorted({v for m in ingredients for v in self._makers[m]}), [unit])
                )
        return needs

    def _use_needs(self) -> list[Need]:
        """A unit that makes no product needs a consumer of one of its outputs."""
        by_outputs = defaultdict(list)
        for unit, name in enumerate(self.choices):
            choice = self.graph.choices[name]
            outputs = frozenset(choice.outputs + choice.returns)
            if self.graph.products.isdisjoint(outputs) and self.graph.no_surplus.isdisjoint(
                choice.outputs
            ):
                by_outputs[outputs].append(unit)
        needs = []
        for outputs, units in by_outputs.items():
            users = [self._consumers[material] for material in outputs]
            if len(users) > 1 and sum(map(len, users)) > _WIDEST_USE:
                self._paths_follow_from_needs = False
            else:
                needs.append(Need(sorted(set().union(*users)), units))
        return needs

    def _is_acyclic(self) -> bool:
        """Peel off units whose inputs have no source left; a cycle is what remains."""
        sources_left = {m: len(units) for m, units in self._sources.items()}
        waiting = [sum(m in sources_left for m in set(inputs)) for inputs in self._inputs]
        ready = [unit for unit, count in enumerate(waiting) if not count]
        for unit in ready:  # grows
            choice = self.graph.choices[self.choices[unit]]
            for material in choice.outputs + choice.returns:
                sources_left[material] -= 1
                if not sources_left[material]:
                    for consumer in self._consumers[material]:
                        waiting[consumer] -= 1
                        if not waiting[consumer]:
                            ready.append(consumer)
        return len(ready) == len(self.choices)

    def root(self, required: Iterable[int] = (), forbidden: Iterable[int] = ()) -> State | None:
        """The state with everything decided that the rules force, or None if they cannot be met."""
        state = State(self.size)
        changed = list(required)
        codes(state)[changed] = IN
        for unit in forbidden:
            if state[unit] == IN:
                return None
            state[unit] = OUT
            changed.append(unit)
        if self._enforce(state, self.needs, changed) and self.propagate(state, changed):
            return state if self.drop_pathless(state) else None
        return None

    def decided(self, state: State, units: Ints, code: int) -> State | None:
        """A copy with these units decided and followed through; None on a contradiction."""
        result = state.copy()
        codes(result)[units] = code
        return result if self.propagate(result, units.tolist()) else None

    def free_rival(self, state: State, members: Flags) -> int | None:
        """An undecided member that another member excludes."""
        group, rivals = self._flat_exclusions
        present = members[rivals]
        crowded = np.bincount(group, present)[group] > 1
        clashing = rivals[present & crowded & (codes(state)[rivals] == FREE)]
        return int(clashing[0]) if len(clashing) else None

    def propagate(self, state: State, changed: list[int]) -> bool:
        """Follow the `changed` decisions through; False if they contradict the rules.

        This is ABB's reduction (what has lost its last supplier is out) and its neutral
        extension (the last supplier of what is in, is in).
        """
        for unit in changed:  # grows
            if state[unit] == OUT:
                needs = self._supplied[unit]
            else:
                needs = self._needed[unit]
                for group in self._rivals[unit]:
                    for rival in group:
                        if not state[rival]:
                            state[rival] = OUT
                            changed.append(rival)
                        elif rival != unit and state[rival] == IN:
                            return False
            if not self._enforce(state, needs, changed):
                return False
        return True

    @staticmethod
    def _enforce(state: State, needs: list[Need], changed: list[int]) -> bool:
        for suppliers, dependants, always in needs:
            last = -1
            for supplier in suppliers:
                code = state[supplier]
                if code != OUT:
                    if code == IN or last >= 0:
                        break
                    last = supplier
            else:  # at most one supplier is left, and it is undecided
                for dependant in dependants:
                    code = state[dependant]
                    if code == IN:
                        always = True
                        break
                    if last < 0 and code == FREE:
                        state[dependant] = OUT
                        changed.append(dependant)
                if always:
                    if last < 0:
                        return False
                    state[last] = IN
                    changed.append(last)
        return True

    def drop_pathless(self, state: State) -> bool:
        """Put out what has no path to a product, which `propagate` misses inside cycles."""
        while not self._paths_follow_from_needs:
            reaching = set(self.reaching_products(state))
            pathless = [
                unit
                for unit in range(len(self.choices))
                if state[unit] != OUT and unit not in reaching
            ]
            if not pathless:
                break
            if any(state[unit] == IN for unit in pathless):
                return False
            codes(state)[pathless] = OUT
            if not self.propagate(state, pathless):
                return False
        return True

    def reaching_products(self, state: State) -> list[int]:
        """The choices with a path to a product through what is not out, nearest first."""
        wanted = sorted(self.graph.products)
        seen = set(wanted)
        reaching: dict[int, None] = {}
        for material in wanted:  # grows
            for unit in self._sources.get(material, ()):
                if state[unit] != OUT and unit not in reaching:
                    reaching[unit] = None
                    for needed in self._inputs[unit]:
                        if needed not in seen:
                            seen.add(needed)
                            wanted.append(needed)
        return list(reaching)

    def is_structure(self, members: Flags) -> bool:
        """Whether exactly these decisions meet every need and exclusion, and the path rule."""
        (supplied, suppliers), (needed, dependants), always = self._flat_needs
        unmet = always.copy()
        unmet[needed[members[dependants]]] = True
        unmet[supplied[members[suppliers]]] = False
        group, rivals = self._flat_exclusions
        if unmet.any() or (len(group) and (np.bincount(group, members[rivals]) > 1).any()):
            return False
        if self._paths_follow_from_needs:
            return True
        reaching = self.reaching_products(state_of(members))
        return len(reaching) == np.count_nonzero(members[: len(self.choices)])

    @cached_property
    def _flat_exclusions(self) -> tuple[Ints, Ints]:
        return flatten(self.exclusions)

    @cached_property
    def _flat_needs(self) -> tuple[tuple[Ints, Ints], tuple[Ints, Ints], Flags]:
        return (
            flatten([need.suppliers for need in self.needs]),
            flatten([need.dependants for need in self.needs]),
            np.array([need.always for need in self.needs], bool),
        )


def state_of(members: Flags) -> State:
    """The state in which exactly the members are in."""
    return State(OUT - members.view(np.uint8))
