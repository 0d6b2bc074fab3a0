"""Numbers as people and their programs spell them."""

import re
from collections.abc import Iterable
from math import inf, isinf

from pgraph.model.errors import InputError

_PLAIN = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_ENDLESS = {"inf", "+inf", "infinity", "∞"}
_SPACED = re.compile(r"[+-]?[0-9]{1,3}(?:[ '][0-9]{3})+(?:[.,][0-9]*)?")
_LOOKALIKES = str.maketrans(
    {"\u2212": "-", "\u2013": "-", "\xa0": " ", "\u202f": " ", "\u2009": " ", "\u2019": "'"}
)
# By decimal mark: a number whose thousands are set apart by the other mark.
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9][0-9]{0,2}(?:(?:,[0-9]{2})*,[0-9]{3})+(?:\.[0-9]*)?"),
    ",": re.compile(r"[+-]?[1-9][0-9]{0,2}(?:\.[0-9]{3})+(?:,[0-9]*)?"),
}


def parse_number(text: str, decimal: str | None = None) -> float:
    """Read `1.5`, `1,5`, `1 200,5`, `1,200.5`, `1E-06`, `5%` or `inf`.

    `decimal` settles what could be read both ways, such as `1,234`; see `decimal_mark`. Without
    it, a point is a decimal point, and such a comma raises `InputError` as other text does.
    """
    text = text.strip()
    if decimal != "," and _PLAIN.fullmatch(text) and not isinf(value := float(text)):
        if decimal != "?":
            return value
    if text.casefold() in _ENDLESS:
        return inf
    readings = _readings(text)
    if not readings:
        raise InputError(f'expected a number, not "{text}"')
    if len(set(readings.values())) > 1 and decimal not in readings:
        small, large = map(format_number, sorted(readings.values(), key=abs))
        raise InputError(
            f'"{text}" is ambiguous: it may mean {small} or {large}; '
            f"write {large} without a separator, or {text}0 for the fraction"
        )
    value = readings[decimal] if decimal in readings else next(iter(readings.values()))
    if isinf(value):
        raise InputError(f'"{text}" is too large a number')
    return value


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The decimal mark that these texts' unambiguous numbers use: ".", ",", "?" for both, or None."""
    marks: set[str] = set()
    for text in texts:
        if ("," in text or ("." in text and "." not in marks)) and len(text) < 40:
            readings = _readings(text.strip())
            if len(readings) == 1:
                marks.update(readings)
    return "?" if len(marks) > 1 else next(iter(marks), None)


def _readings(text: str) -> dict[str, float]:
    """The text's value under each decimal mark that makes a number of it."""
    text = text.translate(_LOOKALIKES)
    percent = text.endswith("%")
    text = text.removesuffix("%").rstrip()
    if _SPACED.fullmatch(text):
        text = text.replace(" ", "").replace("'", "")
    readings = {}
    for mark, other in (".,", ",."):
        bare = (
            text.replace(other, "") if len(text) < 40 and _GROUPED[mark].fullmatch(text) else text
        )
        if other not in bare and _PLAIN.fullmatch(bare := bare.replace(mark, ".")):
            readings[mark] = float(bare) / 100 if percent else float(bare)
    return readings


def format_number(value: float) -> str:
    """The shortest text that reads back as exactly this number."""
    return repr(float(value) + 0.0).removesuffix(".0")
