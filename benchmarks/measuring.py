"""What every benchmark needs: a clean process, its peak memory, timings and a table."""

import os
import platform
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from importlib.metadata import version
from multiprocessing import get_context
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")


def isolated(work: Callable[..., T], *args: Any) -> T:
    """Call `work` in a new process, so that it has its own peak memory and its own HiGHS."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(work, *args).result()


def fastest(work: Callable[[], T], runs: int = 3, within: float = 1.0) -> tuple[float, T]:
    """The seconds and result of the quickest of `runs` calls; none starts after `within` s."""
    timed: list[tuple[float, T]] = []
    while len(timed) < runs and sum(seconds for seconds, _ in timed) < within:
        start = time.perf_counter()
        result = work()
        timed.append((time.perf_counter() - start, result))
    return min(timed, key=lambda pair: pair[0])


def peak_megabytes() -> float:
    """The most memory that this process has held."""
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset / 1e6
    if sys.platform == "linux":  # where getrusage would report the parent's peak too
        return int(_proc_field("self/status", "VmHWM").split()[0]) * 1024 / 1e6
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def hardware() -> str:
    processor = _proc_field("cpuinfo", "model name") if sys.platform == "linux" else ""
    return (
        f"{processor or platform.processor() or platform.machine()}, {os.cpu_count()} cores, "
        f"{platform.system()}, Python {platform.python_version()}, highspy {version('highspy')}"
    )


def _proc_field(file: str, key: str) -> str:
    lines = Path("/proc", file).read_text(encoding="utf-8").splitlines()
    return next((line.partition(":")[2].strip() for line in lines if line.startswith(key)), "")


def rounded(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A Markdown table, padded so that it also reads well in a terminal."""
    cells = [list(header), *([str(cell) for cell in row] for row in rows)]
    widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    return "\n".join(f"| {' | '.join(map(str.ljust, row, widths))} |" for row in cells)
