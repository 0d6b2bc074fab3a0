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
) | {code + 0xFEE0: code for code in range(0x21, 0x7F)}  # full-width forms
# By decimal mark: a number whose thousands are set apart by the other mark.
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9][0-9]{0,2}(?:(?:,[0-9]{2})*,[0-9]{3})+(?:\.[0-9]*)?"),
    ",": re.compile(r"[+-]?[1-9][0-9]{0,2}(?:\.[0-9]{3})+(?:,[0-9]*)?"),
}

Habits = dict[str, str]
"""For each separator whose use is known, the decimal mark of the numbers that hold it."""
DECIMAL_POINT: Habits = {".": "."}


def parse_number(text: str, habits: Habits = DECIMAL_POINT) -> float:
    """Read `1.5`, `1,5`, `1 200,5`, `1,200.5`, `1E-06`, `5%` or `inf`; else raise `InputError`.

    What reads both ways, such as `1,234`, is refused unless `habits` settles it.
    """
    text = text.strip()
    if habits.get(".") == "." and _PLAIN.fullmatch(text):
        readings = {".": float(text)}
    elif text.casefold() in _ENDLESS:
        return inf
    else:
        readings = _readings(text)
    if not readings:
        raise InputError(f'expected a number, not "{text}"')
    value, *others = set(readings.values())
    if others:
        decimal = habits.get("," if "," in text else ".")
        if decimal is None:
            small, large = map(format_number, sorted(readings.values(), key=abs))
            fraction = f"{small}0" if small[-4:-3] == "." else small
            raise InputError(
                f'"{text}" is ambiguous: the separator may mark decimals ({small}) or thousands '
                f"({large}); write {fraction} or {large}"
            )
        value = readings[decimal]
    if isinf(value):
        raise InputError(f'"{text}" is too large a number')
    return value


def habits_of(texts: Iterable[str], *, trust_point: bool = True) -> Habits:
    """What a file's unambiguous numbers show of its separators.

    Where they show nothing, `trust_point` takes `1.234` for a fraction.
    """
    seen: set[tuple[str, str]] = set()
    for text in set(texts):
        if ("," in text or "." in text) and len(readings := _readings(text.strip())) == 1:
            seen.update((sign, mark) for sign in ".," if sign in text for mark in readings)
    marks = {mark for _, mark in seen}
    if len(marks) > 1:
        return {}
    return (DECIMAL_POINT if trust_point and "," not in marks else {}) | dict(seen)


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
            readings[mark] = _hundredth(bare) if percent else float(bare)
    return readings


def _hundredth(number: str) -> float:
    """Shifts the digits, since dividing would make 0.7% differ from 0.007 in the last place."""
    digits, _, exponent = number.lower().partition("e")
    return float(f"{digits}e{int(exponent[:9] or 0) - 2}")


def format_number(value: float) -> str:
    """The shortest text that reads back as exactly this number."""
    return repr(float(value) + 0.0).removesuffix(".0")
