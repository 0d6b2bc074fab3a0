"""`read` and `write`: the format follows the file's extension."""

import os

from pgraph.io.text import StrPath
from pgraph.model.errors import Fault, InputError
from pgraph.model.problem import Problem


def read(path: StrPath, *, single_period: bool = False) -> Problem:
    if os.path.splitext(path)[1].lower() == ".in":
        from pgraph.io.in_reader import read_in

        return read_in(path)
    if os.path.splitext(path)[1].lower() == ".toml":
        from pgraph.io.toml_model import read_toml

        return read_toml(path)
    if os.path.splitext(path)[1].lower() == ".pgsx":
        from pgraph.io.pgsx_reader import read_pgsx

        return read_pgsx(path, single_period=single_period)
    raise InputError(Fault("unknown extension", place=os.fspath(path)))
