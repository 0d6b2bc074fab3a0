"""Sweeps: the speed on several cores, memory as scenarios grow, and the overhead of each."""

import argparse
import tempfile
import time
from hashlib import sha256
from multiprocessing import active_children
from pathlib import Path
from typing import NamedTuple

import psutil

from benchmarks.families import generate
from benchmarks.measuring import hardware, isolated, markdown, peak_megabytes, rounded, verdict
from pgraph.analysis import monte_carlo, sweep

_TYPICAL, _TINY = ("siting", 170), ("layered", 9)
_FEW, _MANY = 2, 5  # times the scenarios; fewer would not fill Python's and Dask's caches
_FLAT_MEGABYTES = 10
_EFFICIENCY = 0.85


class Run(NamedTuple):
    seconds: float
    own_seconds: float  # this process's CPU: all that more workers cannot share
    megabytes: float
    worker_megabytes: float
    digest: str


def _run(model: tuple[str, int], count: int, workers: int, dask: str | None, leaders: int) -> Run:
    problem = generate(*model)
    raw = [m for m in problem.materials.values() if m.kind == "raw"][:10]
    prices = {f"materials.{m.name}.price": f"lognormal({m.price}, 0.2)" for m in raw}
    sizes = [0.0]

    def watch(_stage: str, done: int, total: int) -> None:
        if done == total:
            sizes.extend(psutil.Process(p.pid).memory_info().rss / 1e6 for p in active_children())

    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "results.json")
        start, own_start = time.perf_counter(), time.process_time()
        scenarios = monte_carlo(prices, count)
        options = {"workers": workers, "dask": dask, "leaders": leaders}
        sweep(problem, scenarios, output=output, progress=watch, **options)
        times = time.perf_counter() - start, time.process_time() - own_start
        megabytes = peak_megabytes()
        return Run(*times, megabytes, max(sizes), sha256(output.read_bytes()).hexdigest())


def _speed(count: int, workers: int) -> tuple[str, ...]:
    one, many = (isolated(_run, _TYPICAL, count, each, None, 3) for each in (1, workers))
    if one.digest != many.digest:
        raise RuntimeError("the results depend on the number of workers")
    gain, wanted = one.seconds / many.seconds, _EFFICIENCY * workers
    return (
        f"{count:,} scenarios of {_TYPICAL[0]}-{_TYPICAL[1]} with regrets, 1 and {workers} workers",
        f"{rounded(one.seconds)} s and {rounded(many.seconds)} s ({gain:.2f} times)",
        f"{wanted:g} times",
        verdict(gain >= wanted),
    )


def _growth(count: int, workers: int, dask: str | None) -> list[tuple[str, ...]]:
    """The difference between two runs leaves start-up out of the overhead."""
    few, many = (isolated(_run, _TINY, k * count, workers, dask, 0) for k in (_FEW, _MANY))
    overhead = (many.own_seconds - few.own_seconds) / ((_MANY - _FEW) * count)
    grown = max(many.megabytes - few.megabytes, many.worker_megabytes - few.worker_megabytes)
    where = "Dask, scheduler included" if dask else "local processes"
    return [
        (
            f"Memory, {_FEW * count:,} and {_MANY * count:,} scenarios: {where}",
            f"{few.megabytes:.0f} and {many.megabytes:.0f} MB; "
            f"a worker {few.worker_megabytes:.0f} and {many.worker_megabytes:.0f} MB",
            f"flat (within {_FLAT_MEGABYTES} MB)",
            verdict(grown < _FLAT_MEGABYTES),
        ),
        (
            f"Overhead of a scenario: {where}",
            f"{rounded(1000 * overhead)} ms; 100 workers need scenarios of {100 * overhead:.2f} s",
            "",
            "",
        ),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.sweep", description=__doc__)
    parser.add_argument("--scenarios", type=int, default=1000, help="default: %(default)s")
    parser.add_argument("--workers", type=int, default=2, help="default: %(default)s")
    parser.add_argument("--no-dask", action="store_true", help="leave out the runs on Dask")
    args = parser.parse_args()
    if args.scenarios < 1 or args.workers < 2:
        parser.error("expected at least 1 scenario and 2 workers")
    lines = [_speed(args.scenarios, args.workers), *_growth(args.scenarios, args.workers, None)]
    if not args.no_dask:
        lines += _growth(args.scenarios, args.workers, "local")
    print(f"{hardware()}\n\n{markdown(('what', 'measured', 'target', 'verdict'), lines)}")


if __name__ == "__main__":
    main()
