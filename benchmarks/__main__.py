"""Time pgraph and its peers, check every answer, and print the results as Markdown.

The peers are HiGHS's MILP on the plain big-M model (milp), that MILP solved again with a cut for
each answer (cuts), and P-Graph Studio's solver (studio). The last two are stopped as soon as
they have taken long enough to decide their target. Exits with 1 if a check fails.
"""

import argparse
import json
import os
import re
import shlex
import sys
import time
from dataclasses import asdict
from pathlib import Path

import pgraph
from benchmarks.families import FAMILIES, generate
from benchmarks.measuring import hardware, isolated
from benchmarks.suite import Outcome, Settings, measure
from benchmarks.summary import results_table, targets

_STORED = Path(__file__).with_name("problems")
_NAME = re.compile(rf"({'|'.join(FAMILIES)})-(\d+)")


def default_names() -> list[str]:
    names = [path.stem for path in _STORED.glob("*.in")] + ["recycle-60", "ties-60"]
    return sorted(names, key=lambda name: (name.split("-")[0], int(name.split("-")[1])))


def load(name: str, seed: int) -> tuple[str, pgraph.Problem, list[float]]:
    """A label, the problem, and its stored best costs if it has any."""
    if match := _NAME.fullmatch(name):
        stored = json.loads((_STORED / "expected.json").read_text(encoding="utf-8"))
        expected = stored.get(f"{name}.in", []) if seed == 1 else []
        label = name if seed == 1 else f"{name}, seed {seed}"
        return label, generate(match[1], int(match[2]), seed), expected
    return Path(name).name, pgraph.expand(pgraph.read(name)), []


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    add, usual = parser.add_argument, Settings()
    add(
        "problems",
        nargs="*",
        metavar="PROBLEM",
        help=f"FAMILY-UNITS or a model file (default: the suite); families: {', '.join(FAMILIES)}",
    )
    add("--also", nargs="+", default=[], metavar="PROBLEM", help="more, on top of the suite")
    add("--seeds", nargs="+", type=int, default=[1], help="1 gives the stored problems")
    add("-n", nargs="+", type=int, default=usual.counts, help="list lengths (default: 1 10 100)")
    add("--peers", nargs="*", choices=("milp", "cuts", "studio"), help="default: all at hand")
    add("--studio", metavar="COMMAND", help='such as "wine pgraph_solver.exe"')
    for flag, seconds, use in (
        ("--best-cap", usual.best_cap, "the single best, ours and the MILP's"),
        ("--cap", usual.cap, "each of our longer lists"),
        ("--peer-cap", usual.peer_cap, "the cuts, and Studio's solver"),
    ):
        add(flag, type=float, default=seconds, metavar="S", help=f"for {use} ({seconds:g} s)")
    add("--markdown", type=Path, metavar="FILE", help="also save the report, after each problem")
    add("--json", type=Path, metavar="FILE", help="save the raw figures, after each problem")
    return parser


def report(outcomes: list[Outcome]) -> str:
    faults = [f"FAULT: {o.name}: {text}" for o in outcomes for text in dict.fromkeys(o.faults)]
    notes = [f"{o.name}: {text}" for o in outcomes for text in o.notes]
    lines = [*targets(outcomes), *notes, *(faults or ["Every answer passed its checks"])]
    listed = "\n".join(f"- {line}" for line in lines)
    return f"{hardware()}\n\n{results_table(outcomes)}\n\n{listed}\n"


def main(argv: list[str] | None = None) -> int:
    parser = build_parser()
    args = parser.parse_args(argv)
    words = shlex.split(args.studio or "", posix=os.name != "nt")
    studio = [word.strip('"') for word in words]
    peers = ["milp", "cuts"] + ["studio"] * bool(studio) if args.peers is None else args.peers
    if "studio" in peers and not studio:
        parser.error("the peer studio needs --studio COMMAND")
    if min(*args.n, args.best_cap, args.cap, args.peer_cap) <= 0:
        parser.error("list lengths and caps must be above 0")
    settings = Settings(args.n, peers, args.best_cap, args.cap, args.peer_cap, studio)
    try:
        cases = [
            load(name, seed)
            for name in [*(args.problems or default_names()), *args.also]
            for seed in (args.seeds if _NAME.fullmatch(name) else [1])
        ]
    except (pgraph.PGraphError, OSError) as error:
        parser.error(str(error))
    outcomes = []
    for label, problem, expected in cases:
        start = time.perf_counter()
        try:
            outcomes.append(isolated(measure, label, problem, settings, expected))
        except (pgraph.PGraphError, RuntimeError, OSError) as error:
            outcomes.append(Outcome(label, False, faults=[str(error)]))
        print(f"{label}: done in {time.perf_counter() - start:.0f} s", file=sys.stderr)
        if args.markdown:
            args.markdown.write_text(report(outcomes), encoding="utf-8")
        if args.json:
            args.json.write_text(json.dumps(list(map(asdict, outcomes))), encoding="utf-8")
    print(report(outcomes), end="")
    return int(any(outcome.faults for outcome in outcomes))


if __name__ == "__main__":
    sys.exit(main())
