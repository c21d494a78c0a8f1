"""A cell's text: what spreadsheets add to it, and what keeps it from becoming a formula."""

import re
import unicodedata
from datetime import date, datetime, time

#: Between the values of one cell. Publishers' names and addresses contain semicolons.
BETWEEN_VALUES = " | "

_FORMULA = re.compile(r"['\s]*[=+\-@]")
_TEXT_FORMULA = re.compile(r'="((?:[^"]|"")*)"')
_NO_VALUE = re.compile(r"#(N/A|NV|REF!|BEZUG!|VALUE!|WERT!|NAME\?|NULL!|DIV/0!)|N/A|n/a|NULL|NaN|\\N")
_INVISIBLE = re.compile(r"[\x00-\x08\x0e-\x1b\x7f\u200b\u2060\ufeff]")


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


def guarded(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    if text.startswith("'") and _FORMULA.match(text):
        return text[1:]
    match = _TEXT_FORMULA.fullmatch(text)
    return match[1].replace('""', '"') if match else text


def clean(text: str) -> str:
    """What the cell says. An error value such as ``#N/A`` says nothing."""
    if not text or isinstance(text, Number):
        return text
    text = unguarded(spaced(text)).strip()
    return "" if _NO_VALUE.fullmatch(text) else text
