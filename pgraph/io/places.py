"""Ties a model's faults to the lines or cells that they came from."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from pgraph.model.errors import Fault, InputError

Path = tuple[str, ...]
Places = dict[Path, str]


def place_of(path: Path, places: Mapping[Path, str], file: str) -> str:
    """The place of the longest start of `path` that has one."""
    starts = (path[:length] for length in range(len(path), 0, -1))
    return next((places[start] for start in starts if start in places), file)


@contextmanager
def located(places: Mapping[Path, str], file: str, earlier: Sequence[Fault] = ()) -> Iterator[None]:
    """Raise the `earlier` faults together with the block's own, each with its place."""
    own: Sequence[Fault] = ()
    try:
        yield
    except InputError as error:
        own = error.faults
    if earlier or own:
        raise InputError(
            fault._replace(place=fault.place or place_of(fault.path, places, file))
            for fault in (*earlier, *own)
        ) from None
