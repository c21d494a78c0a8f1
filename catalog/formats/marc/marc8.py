"""MARC-8, in which escape sequences switch between character sets and an accent stands before its letter.

The code tables are pymarc's. Its converter is not used, because it misreads several kinds of escape.
"""

import re
from functools import cache
from typing import NamedTuple

from pymarc.marc8_mapping import CODESETS, ODD_MAP

from catalog.formats.base import DamagedRecordError
from catalog.record.messages import gettext_noop

# A set is named by the end of its escape sequence.
_ASCII, _ANSEL, _EAST_ASIAN, _CYRILLIC, _HEBREW = "B", "E", "1", "N", "2"
_GREEK_SYMBOLS_AND_SMALL_DIGITS = ("g", "b", "p")
_UNKNOWN = "\ufffd"

#: An escape sequence, or as much of it as there is.
_ESCAPES = re.compile(r"(\x1b(?:[gbps]|(?:\$[(,)-]?|[(,)-])!?[0-~]?)?)")
_REFERENCE = re.compile(r"&#[xX]([0-9A-Fa-f]{2,6});")
_CAPITALISED = re.compile(r"\W*[A-Z][a-z]{2}")
#: Bytes from 80 up stand in a text as these surrogates, so that it can hold Unicode beside them.
_HIGH_BYTES = range(0xDC80, 0xDD00)
#: The same in every set: the marks around an article, the joiners, and a stray no-break space.
_CONTROLS = {0x88: "\x98", 0x89: "\x9c", 0x8D: "\u200d", 0x8E: "\u200c", 0x20: " ", 0xA0: " "}
#: Unicode has one mark for a ligature or double tilde, where MARC-8 has one for each half.
_HALVES = {0xFE20: "\u0361", 0xFE21: "", 0xFE22: "\u0360", 0xFE23: ""}


class _Character(NamedTuple):
    text: str
    is_accent: bool = False


class _Sets(NamedTuple):
    """The sets in force for the bytes below 80, and for those above."""

    g0: str = _ASCII
    g1: str = _ANSEL

    def after(self, escape: str) -> "_Sets":
        """An escape sequence that is cut off changes nothing."""
        name = escape[-1]
        if name < "0":
            return self
        if escape == "\x1bs":
            return self._replace(g0=_ASCII)
        return self._replace(g1=name) if ")" in escape or "-" in escape else self._replace(g0=name)


_DEFAULT_SETS = _Sets()


@cache
def _table(name: str) -> dict[int, _Character]:
    """Without the high bit of each byte, because any set may serve as G0 or as G1."""
    if ord(name) not in CODESETS:
        raise DamagedRecordError(
            gettext_noop("The record switches to the character set “%(name)s”, which MARC-8 does not have."),
            name=name,
        )
    table = {
        code & 0x7F7F7F: _Character(_HALVES.get(point, chr(point)), bool(is_accent))
        for code, (point, is_accent) in CODESETS[ord(name)].items()
    }
    if name == _EAST_ASIAN:
        return {code: _Character(chr(point)) for code, point in ODD_MAP.items()} | table
    # Writers often do not switch back for punctuation, or after a superscript.
    forgiven = name in _GREEK_SYMBOLS_AND_SMALL_DIGITS
    plain = [code for code in range(0x21, 0x7F) if forgiven or not chr(code).isalpha()]
    return table if name == _ANSEL else {code: _Character(chr(code)) for code in plain} | table


def _byte(character: str) -> int | None:
    code = ord(character)
    return code & 0xFF if code < 0x80 or code in _HIGH_BYTES else None


def _next_character(text: str, at: int, sets: _Sets) -> tuple[_Character, int]:
    """The character that starts here, and its length."""
    if (byte := _byte(text[at])) is None:
        return _Character(text[at]), 1
    if byte in _CONTROLS or byte & 0x7F < 0x20:
        return _Character(_CONTROLS.get(byte, "")), 1
    name = sets.g0 if byte < 0x80 else sets.g1
    if name == _ASCII and (reference := _REFERENCE.match(text, at)):
        return _Character(reference[0]), len(reference[0])
    length = 3 if name == _EAST_ASIAN else 1
    code = int.from_bytes(bytes((_byte(one) or 0) & 0x7F for one in text[at : at + length]))
    return _table(name).get(code) or _Character(_UNKNOWN), length


def _converted(parts: list[str], sets: _Sets) -> tuple[str, _Sets]:
    """``parts`` are texts and escape sequences in turn. An accent waits for its letter across an escape."""
    result: list[str] = []
    accents = ""
    for number, part in enumerate(parts):
        if number % 2:
            sets = sets.after(part)
            continue
        at = 0
        while at < len(part):
            character, length = _next_character(part, at, sets)
            at += length
            if character.is_accent:
                accents += character.text
            elif character.text:
                result += (character.text, accents)
                accents = ""
    return "".join(result), sets


def _starts_afresh(parts: list[str], sets: _Sets) -> bool:
    """Whether a subfield is in Latin although the one before it did not switch back."""
    if parts[1:2] and sets.after(parts[1]).g0 == _ASCII != sets.g0:
        return False
    # These sets have capitals or letters where ASCII has small letters, so "Moskva" would give "мОСКЖА".
    if sets.g0 in (_CYRILLIC, _HEBREW) and _CAPITALISED.match(parts[0]):
        return True
    return sets.g0 in _GREEK_SYMBOLS_AND_SMALL_DIGITS or _UNKNOWN in _converted(parts[:1], sets)[0]


def field_text(field: str) -> str:
    """One field with its subfield delimiters, where bytes from 80 up are escaped as surrogates."""
    if field.isascii() and "\x1b" not in field:
        return field
    head, *subfields = field.split("\x1f")
    result, sets = [_converted(_ESCAPES.split(head), _DEFAULT_SETS)[0]], _DEFAULT_SETS
    for subfield in subfields:
        code, parts = subfield[:1].encode(errors="replace").decode(), _ESCAPES.split(subfield[1:])
        if code.isdigit():  # Links and codes are in ASCII, and $6 may name a script by its escape sequence.
            text, _ = _converted(parts, _DEFAULT_SETS)
        else:
            afresh = sets != _DEFAULT_SETS and _starts_afresh(parts, sets)
            text, sets = _converted(parts, _DEFAULT_SETS if afresh else sets)
        result.append(code + text)
    return "\x1f".join(result)


def escaped(data: bytes) -> str:
    """Bytes as ``field_text`` and ``record_text`` take them."""
    return data.decode("ascii", "surrogateescape")


def record_text(record: str) -> str:
    """Each field starts in ASCII and ANSEL."""
    return "\x1e".join(map(field_text, record.split("\x1e")))


def _referenced(match: re.Match[str]) -> str:
    code = int(match[1], 16)
    return chr(code) if 0x20 <= code <= 0x10FFFF and not 0xD800 <= code <= 0xDFFF else match[0]


def with_references(text: str) -> str:
    """MARC-8 holds a character that it lacks as ``&#x2019;``."""
    return _REFERENCE.sub(_referenced, text)
