"""Decodes text that is not Unicode. No file marks its code page, so the guess is said aloud."""

import locale
import re
import sys
from contextlib import suppress

from pgraph.model.errors import Fault, InputError, warn

# The page is the first in which the text's accented letters all belong to one language.
_ALPHABETS = (
    ("cp1252", "äöüß"),
    ("cp1252", "àâæçéèêëîïôœùûüÿ"),
    ("cp1252", "áéíóúñü"),
    ("cp1252", "àèéìòù"),
    ("cp1252", "åäöæøé"),
    ("cp1250", "áéíóöőúüű"),
    ("cp1252", "áàâãçéêíóôõú"),
    ("cp1250", "áäčďéěíĺľňóôřŕšťúůýž"),
    ("cp1250", "ąćęłńóśźż"),
    ("cp1250", "čćđšž"),
)
# A sign in the middle of a word is a letter of another page: Polish ł shows as ³.
_LETTER = re.compile(r"[^\W\x00-\x7f²³µ]|[^\x00-\x7f°µ\xa0\u2013-\u201e](?=[a-z])")
_CYRILLIC_WORD = re.compile(rb"[\xe0-\xff]{3}")
_DECLARED = re.compile(rb"\s*<\?xml[^>]*?encoding\s*=\s*[\"']([\w.-]{1,40})")


def decode_legacy(data: bytes, place: str) -> str:
    declared = _DECLARED.match(data)
    if declared and not declared[1].lower().startswith(b"utf"):
        with suppress(LookupError, ValueError):
            return data.decode(declared[1].decode())
    _refuse_damaged_utf8(data, place)
    readings = {}
    own_page = [locale.getencoding()] if sys.platform == "win32" else []
    for page in (*own_page, "cp1252", "cp1250", "cp1251"):
        with suppress(UnicodeDecodeError):
            readings[page] = data.decode(page)
    if not readings:
        raise InputError(Fault("unknown text encoding; save the file as UTF-8", place=place))
    page = next(iter(readings))
    if page == "cp1252" or page not in own_page:
        letters = {each: set(_LETTER.findall(text.lower())) for each, text in readings.items()}
        fitting = [each for each, known in _ALPHABETS if letters.get(each, {""}) <= set(known)]
        if "cp1251" in readings and _CYRILLIC_WORD.search(data):
            fitting.insert(0, "cp1251")
        page = fitting[0] if fitting else page
    sample = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", readings[page])
    warn(
        f"{place}: not UTF-8, so read as code page {page}; "
        f'if "{sample[0] if sample else ""}" looks wrong, save the file as UTF-8'
    )
    return readings[page]


def _refuse_damaged_utf8(data: bytes, place: str) -> None:
    """Any code page would garble the characters that are good UTF-8."""
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) >= 2 * broken:
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        message = "a character here is not UTF-8, though the rest of the file is; retype it"
        raise InputError(Fault(message, place=f"{place}:{line}"))
