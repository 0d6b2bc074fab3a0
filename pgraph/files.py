"""`read` and `write`: the format follows the file's extension."""

import os

from pgraph.io.text import StrPath
from pgraph.model.errors import Fault, InputError
from pgraph.model.problem import Problem


def read(path: StrPath, *, single_period: bool = False) -> Problem:
    if os.path.splitext(path)[1].lower() == ".in":
        from pgraph.io.in_reader import read_in

        return read_in(path)
    raise InputError(Fault("unknown extension", place=os.fspath(path)))
