"""`pgraph solve`: rank the n best networks."""

import argparse

from pgraph.cli.options import (
    add_model_argument,
    add_search_arguments,
    exit_status,
    print_json,
    read_model,
    search_options,
)
from pgraph.report.progress import progress_line
from pgraph.report.terminal import ranking_text
from pgraph.solving import solve


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_argument(parser)
    add_search_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    parser.add_argument(
        "-o", "--output", metavar="OUT", help="also write .pgsx, .out, .json, .csv, .xlsx or .html"
    )


def run(args: argparse.Namespace) -> int:
    problem = read_model(args)
    with progress_line() as progress:
        ranking = solve(problem, progress=progress, **search_options(args))
    if args.json:
        print_json(ranking.to_dict())
    else:
        print(ranking_text(problem, ranking))
    if args.output:
        from pgraph.files import write

        write(problem, args.output, ranking)
    return exit_status(ranking)
