"""How time and memory grow: `python -m benchmarks.growth [supply] [msg] [ssg] [start]`."""

import argparse
import subprocess
import sys
import sysconfig
import tempfile
import time
import warnings
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import pgraph
from benchmarks.families import generate
from benchmarks.measuring import (
    fastest,
    hardware,
    isolated,
    markdown,
    peak_megabytes,
    rounded,
    verdict,
)
from benchmarks.properties import ranking_faults

Line = tuple[str, str, str, str]  # what, the figures, the target, the verdict


def _ten_best(size: int) -> tuple[float, float]:
    problem = generate("supply", size)
    pgraph.solve(generate("supply", 9))
    seconds, ranking = fastest(lambda: pgraph.solve(problem, 10), within=3)
    if faults := list(ranking_faults(problem, ranking)) or len(ranking) != 10:
        raise RuntimeError(f"supply-{size} gave a wrong list: {faults}")
    return seconds, peak_megabytes()


def supply() -> Iterator[Line]:
    (small, _), (large, megabytes) = isolated(_ten_best, 936), isolated(_ten_best, 9360)
    yield (
        "10 best of supply, 936 and 9,360 units",
        f"{rounded(small)} s and {rounded(large)} s ({large / small:.1f} times), "
        f"{megabytes:.0f} MB",
        "30 times, 500 MB",
        verdict(large <= 30 * small and megabytes < 500),
    )


def _maximal_structure(family: str) -> tuple[float, int]:
    problem = generate(family, 100_000)
    return fastest(lambda: pgraph.msg(problem), within=3)[0], len(problem.units)


def msg() -> Iterator[Line]:
    for family in ("layered", "supply"):
        seconds, units = isolated(_maximal_structure, family)
        what = f"MSG of {family}, {units:,} units"
        yield what, f"{rounded(seconds)} s", "about 1 s (up to 1.5)", verdict(seconds <= 1.5)


def _stream(count: int) -> tuple[int, float, float]:
    structures = pgraph.ssg(generate("layered", 117))
    start = time.perf_counter()
    seen = sum(1 for _ in islice(structures, count))
    return seen, time.perf_counter() - start, peak_megabytes()


def ssg() -> Iterator[Line]:
    (few, _, before), (many, seconds, after) = isolated(_stream, 2000), isolated(_stream, 200_000)
    yield (
        f"SSG of layered-117, {few:,} and {many:,} structures",
        f"{before:.1f} MB and {after:.1f} MB, {many / seconds:,.0f} a second",
        "constant memory (within 1 MB)",
        verdict(after - before < 1),
    )


def _command_seconds(*command: object) -> float:
    words = list(map(str, command))
    return fastest(lambda: subprocess.run(words, check=True, capture_output=True), 20, 10)[0]


def start() -> Iterator[Line]:
    script = Path(sysconfig.get_path("scripts"), "pgraph")
    problem = pgraph.read(Path(__file__).parents[1] / "examples" / "heating.toml")
    floor = _command_seconds(sys.executable, "-c", "import highspy")
    with tempfile.TemporaryDirectory() as folder:
        for extension in (".toml", ".pgsx", ".in"):
            path = Path(folder, "model").with_suffix(extension)
            with warnings.catch_warnings(action="ignore"):  # of bounds that Studio's files need
                pgraph.write(problem, path)
            seconds = _command_seconds(script, "solve", path)
            yield (
                f"pgraph solve, {len(problem.units)} units, {extension}",
                f"{rounded(seconds)} s; importing highspy takes {rounded(floor)} s "
                f"({seconds / floor:.2f} times)",
                "2 times",
                verdict(seconds <= 2 * floor),
            )


def main() -> None:
    parts = {part.__name__: part for part in (supply, msg, ssg, start)}
    parser = argparse.ArgumentParser(prog="python -m benchmarks.growth", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help="default: all")
    names = parser.parse_args().parts or list(parts)
    if strangers := [name for name in names if name not in parts]:
        parser.error(f"unknown part {strangers[0]}; expected one of: {', '.join(parts)}")
    lines = [line for name in names for line in parts[name]()]
    print(f"{hardware()}\n\n{markdown(('what', 'measured', 'target', 'verdict'), lines)}")


if __name__ == "__main__":
    main()
