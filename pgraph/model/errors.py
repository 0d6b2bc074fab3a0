"""Errors and warnings. A message gives the place, the object, the value and the mend."""

import importlib
import warnings
from collections.abc import Iterable
from types import ModuleType
from typing import NamedTuple

_FAULTS_SHOWN = 50


class PGraphError(Exception):
    """Base of every error that pgraph raises on purpose."""


class Fault(NamedTuple):
    """One thing wrong with an input."""

    message: str
    path: tuple[str, ...] = ()  # as in the TOML model: ("units", "Digester", "inputs")
    place: str = ""  # file with line or cell: "plant.in:12"

    def __str__(self) -> str:
        return ": ".join(filter(None, (self.place, ".".join(self.path), self.message)))


class InputError(PGraphError, ValueError):
    """A bad model, file or argument. `faults` holds everything that was found wrong."""

    def __init__(self, faults: str | Fault | Iterable[Fault]) -> None:
        if isinstance(faults, str):
            faults = Fault(faults)
        self.faults: tuple[Fault, ...] = (faults,) if isinstance(faults, Fault) else tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        lines = [str(fault) for fault in self.faults[:_FAULTS_SHOWN]]
        if len(self.faults) > _FAULTS_SHOWN:
            lines.append(f"and {len(self.faults) - _FAULTS_SHOWN} more")
        return "\n".join(lines)


class SolverError(PGraphError):
    """HiGHS could not solve an LP, so no exact answer can be given."""


class MissingExtraError(PGraphError, ImportError):
    """A feature needs an optional dependency that is not installed."""


class PGraphWarning(UserWarning):
    """Something that the modeller should know, but that does not stop the work."""


def warn(message: str) -> None:
    warnings.warn(message, PGraphWarning, stacklevel=3)


def unknown(what: str, name: object, known: Iterable[str]) -> str:
    """`unknown material "Manur"; did you mean "Manure"?`"""
    import difflib

    by_folded = {other.casefold(): other for other in known if isinstance(other, str)}
    close = difflib.get_close_matches(str(name).casefold(), by_folded, n=1)
    if close:
        return f'unknown {what} "{name}"; did you mean "{by_folded[close[0]]}"?'
    if 0 < len(by_folded) <= 12:
        return f'unknown {what} "{name}"; expected one of: {", ".join(by_folded.values())}'
    return f'unknown {what} "{name}"'


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f'{purpose} needs the "{extra}" extra ({error}). '
            f'In a copy of pgraph\'s source, run: pip install ".[{extra}]"'
        ) from error
