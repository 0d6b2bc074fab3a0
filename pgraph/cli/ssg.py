"""`pgraph ssg`: the solution structures, printed as they are found."""

import argparse
import json
import sys

from pgraph.cli.options import add_model_argument, read_model
from pgraph.model.results import JSON_FORMAT
from pgraph.report.terminal import names_text
from pgraph.solving import ssg


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_argument(parser)
    parser.add_argument("--count", action="store_true", help="print only how many there are")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def run(args: argparse.Namespace) -> int:
    structures = ssg(read_model(args))
    count = 0
    if args.count:
        count = sum(1 for _ in structures)
        print(count)
    elif args.json:
        print(f'{{"format": {JSON_FORMAT}, "structures": [', end="")
        for count, structure in enumerate(structures, 1):
            print("," if count > 1 else "", json.dumps(structure._asdict()), sep="\n", end="")
        print(f'\n], "count": {count}}}')
    else:
        for count, structure in enumerate(structures, 1):
            print(f"{count}: {names_text(structure.units)}")
    if not count:
        print("There is no solution structure; `pgraph check` says why.", file=sys.stderr)
    return 0 if count else 1
