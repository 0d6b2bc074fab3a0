"""Peer (c): P-Graph Studio's solver, through a command that the user gives."""

import re
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import pgraph

_START_UP = 2.0  # seconds on top of the cap, so that starting Wine is not held against it
_TIME = re.compile(r"Computation time: (\d+) h (\d+) min ([\d.]+) s")
_COST = re.compile(r"Total annual cost= *(\S+)")


class StudioRun(NamedTuple):
    seconds: float  # by its own clock
    costs: list[float]  # to 6 digits


def run_studio(
    command: Sequence[str], problem: pgraph.Problem, n: int, seconds: float
) -> StudioRun | None:
    """Its ABB's `n` best, or None where it needs more than `seconds`."""
    program = [str(Path(word).resolve()) if word.endswith(".exe") else word for word in command]
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "problem.in"), Path(folder, "problem.out")
        pgraph.write(problem, source)
        try:
            done = subprocess.run(
                [*program, "INSIDEOUT", str(source), str(target), str(n)],
                stdin=subprocess.DEVNULL,
                cwd=folder,  # it leaves a log file there
                capture_output=True,
                encoding="utf-8",
                errors="replace",
                timeout=seconds + _START_UP,
            )
        except subprocess.TimeoutExpired:
            return None
        clock = _TIME.search(done.stdout)
        if done.returncode or not clock or not target.exists():
            said = (done.stdout + done.stderr).strip()[-300:]
            raise RuntimeError(f"Studio's solver gave no answer (exit {done.returncode}): {said}")
        hours, minutes, rest = map(float, clock.groups())
        costs = _COST.findall(target.read_text(encoding="utf-8", errors="replace"))
        return StudioRun(3600 * hours + 60 * minutes + rest, list(map(float, costs)))
