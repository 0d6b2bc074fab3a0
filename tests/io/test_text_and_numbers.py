from math import inf

import pytest

from pgraph import InputError, PGraphWarning
from pgraph.io import text
from pgraph.io.numbers import habits_of, parse_number


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_every_unicode_form_gives_the_same_text(tmp_path, encoding, newline):
    (path := tmp_path / "a").write_bytes(f"Gülle m³{newline}x = 1{newline}".encode(encoding))
    assert text.read_text(path) == "Gülle m³\nx = 1\n"


@pytest.mark.parametrize(
    ("words", "page"),
    [
        ("Gülle, 3 m³ €", "cp1252"),
        ("coût de la bière", "cp1252"),
        ("Brændsel på øen", "cp1252"),
        ("Hőcserélő fűtés", "cp1250"),
        ("Słoma", "cp1250"),
        ("Kukuřičná siláž", "cp1250"),
        ("Солома", "cp1251"),
    ],
)
def test_a_legacy_code_page_is_recognised_and_named(words, page):
    with pytest.warns(PGraphWarning, match=page):
        assert text.decode(words.encode(page), "a") == words


def test_one_bad_byte_does_not_garble_a_utf8_file():
    with pytest.raises(InputError, match="a:2: a character here is not UTF-8"):
        text.decode("Gülle\n".encode() + b"\xff", "a")


def test_a_file_over_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "MAX_FILE_BYTES", 2**20)
    (path := tmp_path / "a").write_bytes(b"x" * (2**20 + 1))
    with pytest.raises(InputError, match="limit of 1 MB"):
        text.read_text(path)


@pytest.mark.parametrize(
    ("spelling", "value"),
    [
        ("1.234", 1.234),
        ("0,125", 0.125),
        (" 1,5 ", 1.5),
        ("1234,567", 1234.567),
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1,234,567", 1234567),
        ("1\xa0234,5", 1234.5),
        ("1'234", 1234),
        ("\u22122", -2),
        ("1E-06", 1e-6),
        ("2,5e3", 2500),
        ("0.7%", 0.007),
        ("Inf", inf),
    ],
)
def test_spellings_of_numbers(spelling, value):
    assert parse_number(spelling) == value


@pytest.mark.parametrize("spelling", ["", "nan", "1_000", "1,2,3", "1 2", "12 t", "1e999", "--1"])
def test_what_is_no_number(spelling):
    with pytest.raises(InputError):
        parse_number(spelling)


@pytest.mark.parametrize(
    ("spelling", "others", "value"),
    [
        ("1,234", ["0,5"], 1.234),
        ("1,234", ["12,000.5"], 1234),
        ("1.234", ["12.000,5"], 1234),
        ("1,234", [], None),
        ("1,234", ["0.5"], None),
        ("1,234", ["0.5", "0,5"], None),
        ("1.234", ["0,5"], None),
    ],
)
def test_only_the_files_own_numbers_settle_an_ambiguous_one(spelling, others, value):
    if value is not None:
        assert parse_number(spelling, habits_of(others)) == value
    else:
        with pytest.raises(InputError, match=r"ambiguous.*write 1\.2340 or 1234"):
            parse_number(spelling, habits_of(others))


def test_the_mend_for_an_ambiguous_whole_number_keeps_its_value():
    with pytest.raises(InputError, match="write 5 or 5000"):
        parse_number("5,000")
