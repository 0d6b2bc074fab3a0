"""Chooses the switch to branch on, by what branching on it has gained before (pseudo-costs)."""

import numpy as np

from pgraph.solvers.arrays import Floats, Ints
from pgraph.solvers.axioms import IN, OUT


class PseudoCosts:
    def __init__(self, first_guess: Floats) -> None:
        """`first_guess` is, by decision, the gain in bound for each unit of change in its y."""
        self._rate = {IN: first_guess.copy(), OUT: first_guess.copy()}
        self._count = {IN: [0] * len(first_guess), OUT: [0] * len(first_guess)}

    def learn(self, unit: int, code: int, rate: float) -> None:
        self._count[code][unit] += 1
        mean = self._rate[code]
        mean[unit] += (rate - mean[unit]) / self._count[code][unit]

    def best(self, units: Ints, down: Floats, up: Floats) -> int:
        """The position of the unit whose two children should rise most."""
        gain_out = np.maximum(self._rate[OUT][units] * down, 1e-6)
        gain_in = np.maximum(self._rate[IN][units] * up, 1e-6)
        return int((gain_out * gain_in).argmax())
