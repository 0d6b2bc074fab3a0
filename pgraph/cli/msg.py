"""`pgraph msg`: the maximal structure."""

import argparse

from pgraph.cli.options import add_model_argument, print_json, read_model
from pgraph.report.terminal import maximal_structure_text
from pgraph.solving import msg


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_argument(parser)
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def run(args: argparse.Namespace) -> int:
    maximal = msg(read_model(args))
    if args.json:
        print_json(maximal.to_dict())
    else:
        print(maximal_structure_text(maximal))
    return 1 if maximal.missing_products else 0
