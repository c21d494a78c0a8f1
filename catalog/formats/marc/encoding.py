"""The text of an ISO 2709 record. Leader/09 often lies, so the bytes decide where they can."""

import re

from pymarc.marc8 import marc8_to_unicode

from catalog.formats.base import DamagedRecordError
from catalog.formats.files import streams
from catalog.record.messages import gettext_noop

_ESCAPE = re.compile(rb"\x1b[($),\-bgps]")
_UTF8_LETTER = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}")
_HIGH_BYTE = re.compile(rb"[\x80-\xff]")
# MARC-8 puts an accent before its letter. In Windows-1252 these would be rare pairs such as "âe".
_MARC8_ACCENT = re.compile(rb"[\xe1-\xe3\xe5\xe8][aeiouAEIOU]|\xf0[cC]|\xe4[nN]")
_NOT_MARC8 = re.compile(rb"[\xc9-\xdf\xfc\xfd]|[\xe0-\xfe][\x1e\x1f]")
# The converter drops control characters, so separators and non-sorting marks are kept from it.
_CONTROL_CHARACTERS = re.compile(rb"(\x1e|\x1f.|\x88|\x89)", re.DOTALL)
_NONSORTING = {0x88: 0x98, 0x89: 0x9C}
# How a MARC-8 record holds a character that MARC-8 lacks.
_REFERENCE = re.compile(r"&#x([0-9A-Fa-f]{4,5});")


def from_marc8(data: bytes) -> str:
    try:
        return "".join(
            part.decode("latin-1").translate(_NONSORTING) if at % 2 else marc8_to_unicode(part, True)
            for at, part in enumerate(_CONTROL_CHARACTERS.split(data))
        )
    except UnicodeDecodeError as error:
        raise DamagedRecordError(gettext_noop("The record's MARC-8 text is damaged.")) from error


def _is_marc8(data: bytes) -> bool:
    if 4 * len(_UTF8_LETTER.findall(data)) > len(_HIGH_BYTE.findall(data)):
        return False
    accents, foreign = len(_MARC8_ACCENT.findall(data)), len(_NOT_MARC8.findall(data))
    return accents > foreign or (data[9:10] != b"a" and not foreign)


def _referenced(match: re.Match[str]) -> str:
    code = int(match[1], 16)
    return chr(code) if code >= 0x20 and not 0xD800 <= code <= 0xDFFF else match[0]


def _in_its_encoding(data: bytes) -> str:
    try:
        text = data.decode()
    except UnicodeDecodeError:
        return from_marc8(data) if _ESCAPE.search(data) or _is_marc8(data) else streams.decode(data)
    return from_marc8(data) if "\x1b" in text and text.isascii() and _ESCAPE.search(data) else text


def decode_record(data: bytes) -> str:
    """Leader/09 often names the wrong encoding, so the bytes decide where they can."""
    text = _in_its_encoding(data)
    return _REFERENCE.sub(_referenced, text) if data[9:10] != b"a" else text
