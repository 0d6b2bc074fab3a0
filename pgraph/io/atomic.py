"""Writes files whole or not at all: a failed run leaves what was there."""

import os
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress

from pgraph.io.text import StrPath
from pgraph.model.errors import Fault, InputError


def check_writable(path: StrPath, *, folder: bool = False) -> None:
    """Refuse, before any long work, a path that plainly cannot be written."""
    real = os.path.realpath(path)
    parent = os.path.dirname(real)
    if not os.path.isdir(parent):
        cause = f'the folder "{parent}" does not exist; create it first'
    elif os.path.exists(real) and os.path.isdir(real) != folder:
        cause = f"a {'file' if folder else 'folder'} has this name; choose another"
    elif os.path.exists(real) and not os.access(real, os.W_OK):
        cause = "it is read-only"
    elif not os.path.isdir(real) and not os.access(parent, os.W_OK):
        cause = "its folder is read-only"
    else:
        return
    raise InputError(Fault(f"cannot be written: {cause}", place=os.fspath(path)))


def write_text(path: StrPath, text: str) -> None:
    """Write UTF-8, with line ends as they are in `text`."""
    write_bytes(path, text.encode("utf-8", "backslashreplace"))


def write_bytes(path: StrPath, data: bytes | Iterable[bytes]) -> None:
    """`data` may come in pieces, so that it need never be in memory all at once."""
    check_writable(path)
    real = os.path.realpath(path)  # so that a link stays a link
    with _workspace(os.path.dirname(real), path) as workspace:
        draft = os.path.join(workspace, "draft")
        _write_draft(draft, data, real)
        os.replace(draft, real)


def write_folder(path: StrPath, files: Mapping[str, bytes]) -> None:
    """Put all of these files into a folder, or none. Its other files stay."""
    check_writable(path, folder=True)
    real = os.path.realpath(path)
    exists = os.path.isdir(real)
    for name in files if exists else ():
        check_writable(os.path.join(path, name))
    with _workspace(real if exists else os.path.dirname(real), path) as workspace:
        new, old = os.path.join(workspace, "new"), os.path.join(workspace, "old")
        os.mkdir(new)
        os.mkdir(old)
        for name, data in files.items():
            _write_draft(os.path.join(new, name), data, os.path.join(real, name))
        if not exists:
            os.rename(new, real)
            return
        moves = []
        for name in files:
            target = os.path.join(real, name)
            if os.path.lexists(target):
                moves.append((target, os.path.join(old, name)))
            moves.append((os.path.join(new, name), target))
        _move_all(moves)


def _move_all(moves: list[tuple[str, str]]) -> None:
    try:
        for source, target in moves:
            os.replace(source, target)
    except BaseException:
        for source, target in reversed(moves):
            if os.path.lexists(target) and not os.path.lexists(source):
                os.replace(target, source)
        raise


def _write_draft(draft: str, data: bytes | Iterable[bytes], replaced: str) -> None:
    with open(draft, "wb") as file:
        file.writelines([data] if isinstance(data, bytes) else data)
        file.flush()
        os.fsync(file.fileno())
    with suppress(OSError):
        shutil.copymode(replaced, draft)


@contextmanager
def _workspace(parent: str, target: StrPath) -> Iterator[str]:
    """A scratch folder on the target's own disk, where a rename is a single step."""
    workspace = os.path.join(parent, f".pgraph-{os.urandom(6).hex()}")
    try:
        os.mkdir(workspace)
        yield workspace
    except OSError as error:
        hint = "; is it open in another program?" if isinstance(error, PermissionError) else ""
        message = f"cannot be written: {error.strerror or error}{hint}"
        raise InputError(Fault(message, place=os.fspath(target))) from None
    finally:
        shutil.rmtree(workspace, ignore_errors=True)
