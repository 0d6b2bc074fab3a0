"""Arguments and output that several commands share."""

import argparse
import json
from typing import Any

from pgraph.files import read
from pgraph.model.problem import Problem
from pgraph.model.results import Ranking
from pgraph.solving import ALGORITHMS


def add_model_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="the model: .toml, .pgsx, .in, .pns, .xlsx or a folder of CSV"
    )
    parser.add_argument(
        "--single-period",
        action="store_true",
        help="use the single-period base of a Studio file that has periods or storages",
    )


def read_model(args: argparse.Namespace) -> Problem:
    return read(args.file, single_period=args.single_period)


def add_search_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("-n", type=int, help="how many structures to rank (default: 1, or all with --within)")
    add("--algorithm", choices=ALGORITHMS, default="abb", help="ssg-lp suits small models only")
    add("--minimal", action="store_true", help="skip structures that contain one no costlier")
    add("--time-limit", type=float, metavar="S", help="stop after S seconds with what is known")
    add("--require", action="append", default=[], metavar="UNIT", help="only structures with UNIT")
    add(
        "--forbid", action="append", default=[], metavar="UNIT", help="only structures without UNIT"
    )
    add(
        "--within",
        type=float,
        metavar="PERCENT",
        help="only structures that cost at most best + |best| x PERCENT / 100",
    )


def search_options(args: argparse.Namespace) -> dict[str, Any]:
    """The keyword arguments of `solve`."""
    keys = ("algorithm", "minimal", "time_limit", "require", "forbid", "within")
    n = 1 if args.n is None and args.within is None else args.n
    return {"n": n} | {key: getattr(args, key) for key in keys}


def print_json(result: object) -> None:
    print(json.dumps(result, allow_nan=False))


def exit_status(ranking: Ranking) -> int:
    return 0 if ranking.solutions else 1
