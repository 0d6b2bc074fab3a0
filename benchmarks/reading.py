"""How reading time grows with a model's size: `python -m benchmarks.reading [--units N]`."""

import argparse
import tempfile
import time
import warnings
from pathlib import Path
from xml.sax.saxutils import quoteattr

import pgraph
from benchmarks.families import generate
from benchmarks.measuring import (
    hardware,
    isolated,
    markdown,
    peak_megabytes,
    rounded,
    verdict,
)

FORMATS = (".in", ".toml", "", ".xlsx", ".pns", ".pgsx")
_MOST_GROWTH = 15  # for ten times the units


def _pns_text(problem: pgraph.Problem) -> str:
    """pgraph only reads this format, so the benchmark makes its own file."""
    lines = ["<pns><problem><materials>"]
    for name, each in problem.materials.items():
        numbers = f'price="{each.price}" min="{each.min}"'
        lines.append(f"<{each.kind}Material name={quoteattr(name)} {numbers}/>")
    lines.append("</materials><operatingUnits>")
    for name, unit in problem.units.items():
        lines.append(f'<operatingUnit name={quoteattr(name)} operatingFix="{unit.fixed_cost}">')
        for side, rates in (("input", unit.inputs), ("output", unit.outputs)):
            lines += [f'<{side}Material name={quoteattr(m)} rate="{r}"/>' for m, r in rates.items()]
        lines.append("</operatingUnit>")
    return "\n".join([*lines, "</operatingUnits></problem></pns>"])


def _write(path: Path, units: int) -> None:
    warnings.simplefilter("ignore", pgraph.PGraphWarning)
    problem = generate("layered", units)
    if path.suffix == ".pns":
        path.write_text(_pns_text(problem), encoding="utf-8")
    else:
        pgraph.write(problem, path)


def _read(path: Path) -> tuple[float, int, float]:
    """Processor time, which other work on the machine disturbs least; the best of up to three."""
    times: list[float] = []
    while len(times) < 3 and sum(times) < 3:
        start = time.process_time()
        units = len(pgraph.read(path).units)
        times.append(time.process_time() - start)
    return min(times), units, peak_megabytes()


def _line(extension: str, units: int) -> tuple[str, ...]:
    measured = []
    with tempfile.TemporaryDirectory() as folder:
        for size in (units // 10, units):
            path = Path(folder, f"model-{size}{extension}")
            isolated(_write, path, size)
            measured.append(isolated(_read, path))
    (short, few, _), (long, many, megabytes) = measured
    return (
        extension or "CSV folder",
        f"{few:,} and {many:,}",
        f"{rounded(short)} and {rounded(long)}",
        f"{long / short:.1f}",
        f"{megabytes:.0f}",
        verdict(long / short <= _MOST_GROWTH),
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.reading", description=__doc__)
    parser.add_argument("--units", type=int, default=50_000, help="of the larger model")
    units = parser.parse_args().units
    header = ("format", "units", "seconds", "times", "peak MB", f"under {_MOST_GROWTH} times")
    print(f"{hardware()}\n\n{markdown(header, [_line(each, units) for each in FORMATS])}")


if __name__ == "__main__":
    main()
