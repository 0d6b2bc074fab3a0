"""One self-erasing line on a terminal's stderr. Piped or quick work prints nothing."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pgraph.model.results import Progress

_QUIET_SECONDS = 0.5
_REFRESH_SECONDS = 0.1


@contextmanager
def progress_line() -> Iterator[Callable[[Progress], None] | None]:
    """A callback for `solve`'s `progress`, or None where stderr is no terminal."""
    with _terminal_line() as line:
        yield None if line is None else lambda state: line.show(lambda: search_text(state))


@contextmanager
def count_line(noun: str) -> Iterator[Callable[[int, int], None] | None]:
    """A callback `(done, total)` that shows "3 of 40 scenarios", or None where stderr is piped."""
    with _terminal_line() as line:
        if line is None:
            yield None
        else:
            yield lambda done, total: line.show(lambda: count_text(done, total, noun, line.age()))


def search_text(state: Progress) -> str:
    parts = [f"{state.found:,} found ({state.proven:,} proven)"]
    if state.bound is not None:
        parts.append(f"bound {state.bound:,.8g}")
        if state.best is not None:
            # Measured against the larger of the two, so that it is defined for a cost of 0.
            scale = max(abs(state.best), abs(state.bound))
            parts.append(f"gap {max(state.best - state.bound, 0) / scale if scale else 0:.2%}")
    return ", ".join([*parts, f"{_clock(state.seconds)} elapsed"])


def count_text(done: int, total: int, noun: str, seconds: float) -> str:
    text = f"{done:,} of {total:,} {noun}, {_clock(seconds)} elapsed"
    if 0 < done < total:
        text += f", about {_clock(seconds * (total - done) / done)} left"
    return text


def _clock(seconds: float) -> str:
    minutes, rest = divmod(int(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}:{minutes:02}:{rest:02}" if hours else f"{minutes}:{rest:02}"


class _Line:
    """Uses only carriage returns and spaces, which every Windows console understands."""

    def __init__(self) -> None:
        self._start = time.monotonic()
        self._due = _QUIET_SECONDS
        self._width = 0

    def age(self) -> float:
        return time.monotonic() - self._start

    def show(self, make_text: Callable[[], str]) -> None:
        if (age := self.age()) >= self._due:
            self._due = age + _REFRESH_SECONDS
            self._write(make_text()[: _columns() - 1])

    def erase(self) -> None:
        if self._width:
            self._write("")

    def _write(self, text: str) -> None:
        # The cursor rests at the left, so that a warning overwrites the line.
        sys.stderr.write(f"\r{text.ljust(self._width)}\r")
        sys.stderr.flush()
        self._width = len(text)


@contextmanager
def _terminal_line() -> Iterator[_Line | None]:
    if sys.stderr is None or not sys.stderr.isatty():
        yield None
        return
    line = _Line()
    try:
        yield line
    finally:
        line.erase()


def _columns() -> int:
    try:
        return os.get_terminal_size(sys.stderr.fileno()).columns or 80
    except (OSError, ValueError):
        return 80
