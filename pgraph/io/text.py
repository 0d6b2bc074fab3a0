"""Turns any text file, however it was saved, into a string."""

import codecs
import os
import re

from pgraph.model.errors import Fault, InputError

StrPath = str | os.PathLike[str]

MAX_FILE_BYTES = 512 * 2**20
MAX_NESTING = 64

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: StrPath) -> bytes:
    place = os.fspath(path)
    try:
        if os.path.isdir(path):
            raise InputError(Fault("this is a folder; expected a file", place=place))
        with open(path, "rb") as file:
            too_large = os.fstat(file.fileno()).st_size > MAX_FILE_BYTES
            data = b"" if too_large else file.read(MAX_FILE_BYTES + 1)  # a pipe has no size
    except FileNotFoundError:
        raise InputError(Fault("no such file", place=place)) from None
    except OSError as error:
        raise InputError(Fault(f"cannot be read: {error.strerror}", place=place)) from None
    if too_large or len(data) > MAX_FILE_BYTES:
        raise InputError(Fault(f"larger than the limit of {MAX_FILE_BYTES >> 20} MB", place=place))
    return data


def read_text(path: StrPath) -> str:
    """The file's text, without a byte-order mark and with every line ending as a line feed."""
    text = decode(read_bytes(path), os.fspath(path))
    return re.sub(r"\r\r?\n|\r", "\n", text) if "\r" in text else text


def decode(data: bytes, place: str) -> str:
    """Decode UTF-8, UTF-16 or UTF-32; failing those, a legacy code page."""
    encoding = _wide_or_marked(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            message = f"broken {encoding} text at byte {error.start}; save the file again as UTF-8"
            raise InputError(Fault(message, place=place)) from None
        from pgraph.io.code_pages import decode_legacy

        text = "\0" if b"\0" in data else decode_legacy(data, place)
    if "\0" in text:
        raise InputError(Fault("not a text file; does it have the right extension?", place=place))
    return text.lstrip("\ufeff").removesuffix("\x1a")  # DOS tools end a file with Ctrl-Z


def _wide_or_marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Unmarked UTF-16 shows in the zero half of each ASCII character.
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) // 4 and min(even, odd) * 8 < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
