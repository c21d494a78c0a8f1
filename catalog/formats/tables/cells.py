"""A cell's text and the ISSNs in it: undoing what spreadsheets do to them, and preventing formulas."""

import html
import re
import unicodedata
from datetime import date, datetime, time
from decimal import Decimal
from html.entities import html5
from typing import NamedTuple

from catalog.record import issn
from catalog.record.messages import Message, gettext_noop

#: Between the values of one cell. Publishers' names and addresses contain semicolons.
BETWEEN_VALUES = " | "

_FORMULA = re.compile(r"['\s]*[=+\-@]")
_TEXT_FORMULA = re.compile(r'="((?:[^"]|"")*)"')
_NO_VALUE = re.compile(r"#(N/A|NV|REF!|BEZUG!|VALUE!|WERT!|NAME\?|NULL!|DIV/0!)|N/A|n/a|NULL|NaN|\\N")
_INVISIBLE = re.compile(r"[\x00-\x08\x0e-\x1b\x7f\u200b\u2060\ufeff]")

# Only with its semicolon, unlike in a browser: "R&D" and an address's "&copy=1" are no entities.
_ENTITY = re.compile(r"&(?:amp;){0,5}(#[0-9]{1,7};|#[xX][0-9a-fA-F]{1,6};|[A-Za-z][A-Za-z0-9]{1,31};)")
# Only in pairs, because catalogues write qualifiers in angle brackets, as in "Physica <B>".
_ELEMENT = re.compile(
    r"<(a|b|i|u|p|em|strong|su[bp]|span|small|font|div|italic|bold|scp?)(?:\s[^<>]{0,500})?>([^<]*(?:<[^<]*){0,8}?)</\1>",
    re.IGNORECASE,
)
_BREAK = re.compile(r"(?i)<br ?/?>|(?<=</p>)")
_CDATA = re.compile(r"<!\[CDATA\[(.*)\]\]>")

_IN_TEXT = re.compile(r"(?<![\w-])\d{4}[-\u2010-\u2015]\d{3}[\dXx](?![\w-])")
_BETWEEN_ISSNS = re.compile(r"[;|]|,\s|\s/\s")
_DECIMAL = re.compile(r"([0-9]{1,8})[.,]0{1,2}")
_GROUPED = re.compile(r"[0-9]{1,3}([., '\u2019])[0-9]{3}(?:\1[0-9]{3})?(?:[.,]00?)?")
_EXPONENT = re.compile(r"[0-9][.,]([0-9]+)E\+?0?([3-7])", re.IGNORECASE)
_FIRST_OF_MONTH = re.compile(r"([0-9]{4})-([01][0-9])-01")
_DATE = re.compile(r"[^\W\d]{3}[-. ]+\d{2,4}|\d{1,4}([-./])\d{1,2}\1\d{1,4}")
_ISBN = re.compile(r"97[89][0-9]{10}|[0-9]{9}[0-9X]")
_RESTORED = gettext_noop("A spreadsheet made the number or date “%(cell)s” of this ISSN. Read as %(issn)s.")
_AMBIGUOUS = gettext_noop(
    "“%(cell)s” is too short. It may be %(issn)s without its leading zeros, or lack another digit."
)
_SHORT = gettext_noop("“%(cell)s” lacks a digit.")
_UNRECOVERABLE = gettext_noop(
    "“%(cell)s” is a number or date from which no ISSN can be restored. Format the column as text."
)


class Number(str):
    """The digits of a cell that a spreadsheet held as a number, and so without leading zeros."""

    __slots__ = ()


def as_text(value: object) -> str:
    """A workbook's cell, whatever its type."""
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int) or (isinstance(value, float) and value.is_integer()):
        return Number(int(value))
    if isinstance(value, datetime) and value.time() == time():
        value = value.date()
    return value.isoformat() if isinstance(value, date) else str(value)


def spaced(text: str) -> str:
    """The form in which cells and stored values are compared: NFC, with single plain spaces."""
    return unicodedata.normalize("NFC", " ".join(_INVISIBLE.sub("", text).split()))


def escape_formula(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def unescape_formula(text: str) -> str:
    if text.startswith("'") and _FORMULA.match(text):
        return text[1:]
    match = _TEXT_FORMULA.fullmatch(text)
    return match[1].replace('""', '"') if match else text


def clean(text: str) -> str:
    """What the cell says. An error value such as ``#N/A`` says nothing."""
    if not text or isinstance(text, Number):
        return text
    text = unescape_formula(spaced(text)).strip()
    return "" if _NO_VALUE.fullmatch(text) else text


def _character(match: re.Match[str]) -> str:
    name = match[1]
    if name.startswith("#") or name in html5:
        return html.unescape(f"&{name}")
    return f"&{name}"


def without_markup(text: str) -> str:
    """A cell that was taken from a web page, without its entities and simple tags."""
    if "&" not in text and "<" not in text:
        return text
    if match := _CDATA.fullmatch(text):
        text = match[1]
    for _ in range(2):
        text = _ENTITY.sub(_character, text)
    text = _BREAK.sub(" ", text)
    for _ in range(3):
        text = _ELEMENT.sub(r"\2", text)
    return spaced(text)


def with_entities_read(line: str) -> str:
    """For a line whose separator is the semicolon, with which each entity ends."""

    def read(match: re.Match[str]) -> str:
        text = _character(match)
        return match[0] if ";" in text else text

    return _ENTITY.sub(read, line)


class IssnCell(NamedTuple):
    typed: str
    #: None if it is no ISSN at all. The check digit may be wrong.
    number: str | None
    remark: Message | None = None
    #: What an ambiguous cell may mean.
    guess: str = ""

    @property
    def valid(self) -> bool:
        return self.number is not None and issn.is_valid(self.number)

    @property
    def is_isbn(self) -> bool:
        return self.number is None and _ISBN.fullmatch(issn.compact(self.typed)) is not None


def _digits(text: str) -> str | None:
    """The digits, if a spreadsheet formatted the text as a number. Empty if it also rounded it."""
    if isinstance(text, Number):
        return text if len(text) <= 8 and text.isdigit() else None
    if match := _DECIMAL.fullmatch(text):
        return match[1]
    if _GROUPED.fullmatch(text):
        return re.sub(r"[.,]00?$|\D", "", text)
    if match := _EXPONENT.fullmatch(text):
        return str(int(Decimal(text.replace(",", ".")))) if len(match[1]) >= int(match[2]) else ""
    return None


def _padded(digits: str) -> str:
    return issn.hyphenated(digits.zfill(8))


def _restored(text: str, *candidates: str) -> IssnCell:
    valid = [number for number in candidates if issn.is_valid(number)]
    if len(valid) == 1:
        return IssnCell(text, valid[0], Message(_RESTORED, {"cell": text, "issn": valid[0]}))
    return IssnCell(text, None, Message(_UNRECOVERABLE, {"cell": text}))


def _read_issn(text: str) -> IssnCell:
    if (digits := _digits(text)) is not None:
        return IssnCell(text, _padded(digits)) if len(digits) == 8 else _restored(text, _padded(digits))
    if match := _FIRST_OF_MONTH.fullmatch(text):
        return _restored(text, f"{match[1]}-00{match[2]}", f"00{match[2]}-{match[1]}")
    if number := issn.read(text):
        return IssnCell(text, number)
    if _DATE.fullmatch(text):
        return _restored(text)
    if text.isdigit() and issn.is_valid(guess := _padded(text)):
        return IssnCell(text, None, Message(_AMBIGUOUS, {"cell": text, "issn": guess}), guess)
    return IssnCell(text, None, Message(_SHORT, {"cell": text}) if issn.read_incomplete(text) else None)


def read_issns(cell: str) -> list[IssnCell]:
    """A dash, a word such as "none" or a placeholder of zeros gives nothing."""
    if issn.is_valid(cell):
        return [IssnCell(cell, cell)]
    text = without_markup(clean(cell))
    parts = [text] if isinstance(text, Number) else [part.strip("' ") for part in _BETWEEN_ISSNS.split(text)]
    found = []
    for part in parts:
        if any(char.isdigit() and char != "0" for char in part):
            whole = _read_issn(part)
            inside = [] if whole.number else _IN_TEXT.findall(part)
            found += [_read_issn(number) for number in inside] or [whole]
    return found
