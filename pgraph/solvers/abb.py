"""ABB: accelerated branch and bound (Friedler, Varga, Feher and Fan, 1996), for the n best."""

from math import inf
import os

import numpy as np

from pgraph.solvers.arrays import Flags, Floats, Ints
from pgraph.solvers.axioms import FREE, IN, OUT, State, codes, state_of
from pgraph.solvers.bounds import tight_sizes
from pgraph.solvers.branching import PseudoCosts
from pgraph.solvers.frontier import Branch, Frontier, Split, Supersets, Task, split_of
from pgraph.solvers.relaxation import Relaxation
from pgraph.solvers.running_cost import Optimum
from pgraph.solvers.search import Search, Unbounded
from pgraph.solvers.shortlist import Found, bits_of, flags_of
from pgraph.solvers.sole_makers import sole_makers
from pgraph.solvers.switched_lp import IDLE

_WHOLE = 1e-6
X = lambda k, d: float(os.environ.get(k, d))
SEP, PLUNGE, FIX = X("SEP", 1), X("PLUNGE", 0.5), X("FIX", 1)


class Abb(Search):
    def search(self) -> None:
        matrix = self.matrix
        self._forcing = (matrix.min_size[matrix.head] > 0) | matrix.decisions_with_minimums()
        self._forcing[len(self.choices) :] = True
        self._forcing[[owner for owner in matrix.switch_owners if owner >= 0]] = True
        self._switched = self._forcing | (matrix.fixed_cost != 0)
        self._seen: set[int] = set()
        if self._switched.any():
            groups, sizes = sole_makers(matrix, tight_sizes(matrix))
            for group in groups:
                self.axioms.exclude([unit for unit in group if self._switched[unit]])
            self._relaxation = Relaxation(matrix, self.axioms, self._switched, sizes, self.clock)
            entry = matrix.fixed_cost + (matrix.cost * matrix.min_size)[matrix.head]
            self._pseudo = PseudoCosts(np.abs(entry) + 1e-3)
        self._exclusive = [
            np.array(group) for group in self.axioms.exclusions if not self._switched[group].all()
        ]
        self._nodes = 0
        root = self.root()
        if root is None:
            return
        self._root = root
        self._frontier = frontier = Frontier()
        frontier.push(-inf, root)
        shortlist = self.shortlist
        while True:
            self.bound = frontier.bound
            while (found := shortlist.next_within(self.bound)) is not None:
                if shortlist.minimal and self.bound <= found.cost + found.tolerance:
                    self._search_inside(found)
                    if shortlist.waiting[0] is not found:
                        continue
                shortlist.prove_next()
                if shortlist.is_full:
                    return
            if not frontier or self.bound > shortlist.ceiling:
                return
            self.report()
            self._step()

    def _search_inside(self, found: Found) -> None:
        """Find the ranked subsets that tie with a structure, before it is called minimal."""
        members = flags_of(found.members, len(self.choices))
        if not self._switched[: len(members)][members].any():
            return  # without fixed costs or minimums, every subset costs more
        state = self._root.copy()
        outside = np.flatnonzero(~members).tolist()
        codes(state)[outside] = OUT
        if self.axioms.propagate(state, outside):
            outer, self._frontier = self._frontier, Frontier()
            self._frontier.push(self.bound, state)
            while self._frontier.bound <= found.cost + found.tolerance:
                self._step()
            self._frontier = outer

    def _step(self) -> None:
        bound, task = self._frontier.pop()
        next_task: tuple[float, Task] | None = (bound, task)
        while next_task is not None:
            bound, task = next_task
            state = self._state_of(bound, task)
            if state is None:
                return
            if self.shortlist.minimal and self.shortlist.contains_proven(
                bits_of(codes(state) == IN)
            ):
                return
            free = (codes(state) == FREE) & self._switched
            if not free.any():
                self._explore_settled(state, bound)
                return
            next_task = self._explore(state, bound, task, free)

    def _state_of(self, bound: float, task: Task) -> State | None:
        if isinstance(task, Branch):
            state = task.parent.copy()
            state[task.unit] = task.code
            return state if self.axioms.propagate(state, [task.unit]) else None
        if isinstance(task, Supersets):
            split = task.split
            if not self._any_addition_helps(task):
                keep = self._forcing[split.units]
                split = Split(split.parent, split.units[keep], split.bounds[keep], IN)
            self._push_split(split)
            return None
        if isinstance(task, Split):
            self._push_split(task.rest())
            state = task.last_child()
            changed = (
                task.units.tolist()
                if len(task.units) < 100
                else task.units[self._switched[task.units]].tolist() + [int(task.units[-1])]
            )
            return state if self.axioms.propagate(state, changed) else None
        return task

    def _any_addition_helps(self, task: Supersets) -> bool:
        state = task.split.parent.copy()
        codes(state)[(codes(state) == FREE) & self._forcing] = OUT
        return self.running.solve(state, task.running_cost) < task.running_cost

    def _push_split(self, split: Split) -> None:
        if (
            len(split.units)
            and split.bounds[-1] <= self.shortlist.ceiling
            and split.bounds[-1] < inf
        ):
            self._frontier.push(float(split.bounds[-1]), split)

    def _explore(
        self, state: State, bound: float, task: Task, free: Flags
    ) -> tuple[float, Task] | None:
        relaxation, ceiling = self._relaxation, self.shortlist.ceiling
        self._nodes += 1
        while True:
            value = relaxation.solve(state, ceiling)
            if value == inf or value > ceiling:
                break
            if value == -inf:
                self._branch_blindly(state, free)
                return None
            values = relaxation.lp.values()
            if self._nodes > 20 and self._nodes % SEP:
                break
            if not relaxation.add_violated_rows(values):
                break
        if isinstance(task, Branch) and task.distance and min(value, ceiling) < inf:
            self._pseudo.learn(
                task.unit,
                task.code,
                max(min(value, ceiling) - task.parent_value, 0) / task.distance,
            )
        if value == inf or value > ceiling:
            return None
        tolerance = relaxation.tolerance(values)
        if value > bound + tolerance:
            bound = value

        (units,) = free.nonzero()
        y = values[relaxation.y_column[units]]
        heads = self.matrix.head[units]
        running = relaxation.running(values)[units]
        fixed = self.matrix.fixed_cost[units] != 0
        short = values[heads] < self.matrix.min_size[heads] - IDLE
        doubtful = (y < 1 - _WHOLE) & np.where(running, fixed | short, fixed & (y > _WHOLE))
        if doubtful.any():
            units, y = units[doubtful], y[doubtful]
            down = np.maximum(y, 0.01)
            at = self._pseudo.best(units, down, 1 - y)
            unit = int(units[at])
            if FIX and ceiling < inf:
                reduced = relaxation.lp.reduced_costs()
                hopeless = (
                    ((value + relaxation.entry_penalties(reduced) > ceiling) & free)
                    .nonzero()[0]
                    .tolist()
                )
                if hopeless:
                    state = state.copy()
                    codes(state)[hopeless] = OUT
                    if not self.axioms.propagate(state, hopeless):
                        return None
                    if state[unit]:
                        return bound, state
            self._frontier.push(bound, Branch(state, unit, OUT, value, float(down[at])))
            child = Branch(state, unit, IN, value, float(1 - y[at]))
            if bound <= self.bound + PLUNGE * (ceiling - self.bound) or self.bound == -inf:
                return bound, child
            self._frontier.push(bound, child)
            return None

        taken = units[running | (fixed & (y > 0.5))]
        reduced = relaxation.lp.reduced_costs()
        exits = value + relaxation.exit_penalties(values, reduced, len(self.choices))
        entries = value + relaxation.entry_penalties(reduced)
        exits[exits <= bound + tolerance] = bound
        entries[entries <= bound + tolerance] = bound
        settled = state.copy()
        codes(settled)[units] = OUT
        codes(settled)[taken] = IN
        optimum = self.running.optimum(settled)
        if optimum.value == -inf:
            self._branch_blindly(state, free)
            return None
        helpful = np.ones(len(state), bool)
        if optimum.value < inf:
            reduced = self.running.lp.reduced_costs()
            helpful = self.running.improving(reduced) | self._forcing
            penalties = self.running.exit_penalties(optimum.values, reduced, len(self.choices))
            flowing = self._harvest(settled, optimum, penalties)
            taken = np.concatenate([taken, flowing])
        self._push_split(split_of(state, taken, exits[taken], OUT))
        whole = state.copy()
        codes(whole)[taken] = IN
        if self.axioms.propagate(whole, taken.tolist()):
            if ((codes(whole) == IN) & free & helpful & (codes(settled) == OUT)).any():
                self._frontier.push(bound, whole)
                return None
            (extra,) = ((codes(whole) == FREE) & free & helpful).nonzero()
            if len(extra):
                split = split_of(whole, extra, entries[extra], IN)
                if optimum.value == inf or self._forcing[extra].all():
                    self._push_split(split)
                else:
                    self._frontier.push(
                        float(split.bounds[-1]), Supersets(split, optimum.value - optimum.tolerance)
                    )
        return None

    def _branch_blindly(self, state: State, free: Flags) -> None:
        rivals = [u for group in self.axioms.exclusions for u in group if state[u] == FREE]
        unit = rivals[0] if rivals else int(free.argmax())
        for code in (OUT, IN):
            self._frontier.push(-inf, Branch(state, unit, code))

    def _explore_settled(self, state: State, bound: float) -> None:
        fixed = float(
            self.matrix.fixed_cost[: len(self.choices)][
                codes(state)[: len(self.choices)] == IN
            ].sum()
        )
        optimum = self.running.optimum(state, self.shortlist.ceiling - fixed)
        if optimum.value == inf:
            return
        if optimum.value == -inf:
            free = codes(state) == FREE
            if free.any():
                self._branch_blindly(state, free)
            elif self._is_structure(codes(state) == IN):
                raise Unbounded
            return
        value = optimum.value + fixed
        penalties = self.running.exit_penalties(
            optimum.values, self.running.lp.reduced_costs(), len(self.choices)
        )
        flowing = self._harvest(state, optimum, penalties)
        exits = value + penalties[flowing]
        exits[exits <= bound + optimum.tolerance] = bound
        self._push_split(split_of(state, flowing, exits, OUT))

    def _is_structure(self, members: Flags) -> bool:
        return self.axioms.is_structure(members) and all(
            np.count_nonzero(members[g]) <= 1 for g in self.axioms.exclusions
        )

    def _harvest(self, state: State, optimum: Optimum, penalties: Floats) -> Ints:
        """Offer the leanest structure at the state's optimum; return its undecided units."""
        running = self.running
        free = codes(state) == FREE
        switched_in = (codes(state) == IN) & self._switched
        sure = running.surely_earning(optimum, penalties)
        members = running.running(optimum.values) & ~self._switched | switched_in
        ceiling = optimum.value + optimum.tolerance
        for unit in np.flatnonzero(members & free & ~sure).tolist():
            if members[unit]:
                members[unit] = False
                leaner = running.optimum(state_of(members), ceiling)
                if leaner.value == inf:
                    members[unit] = sure[unit] = True
                else:
                    optimum = leaner
                    members &= running.running(optimum.values) | switched_in
        key = bits_of(members[: len(self.choices)])
        if key not in self._seen and members[self.required].all() and self._is_structure(members):
            self._seen.add(key)
            if running.has_switches:
                optimum, sure = running.of(members), np.zeros_like(sure)
                if optimum.value == -inf:
                    raise Unbounded
            self.offer(members, optimum, sure)
        return np.flatnonzero(members & free)
