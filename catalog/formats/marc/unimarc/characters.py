"""UNIMARC's character sets. Field 100 often declares the wrong one, so the bytes decide where they can."""

import re
from unicodedata import normalize

from catalog.formats.files import streams
from catalog.formats.marc.mapping.text import END, START

#: ISO 5426 from A0 to FF, half a row of its chart in each string. C0 to DF are accents.
_ISO_5426 = dict(
    enumerate(
        " \xa1\u201e\xa3$\xa5\u2020\xa7"
        "\u2032\u2018\u201c\xab\u266d\xa9\u2117\xae"
        "\u02bb\u02bc\u201a\ufffd\ufffd\ufffd\u2021\xb7"
        "\u2033\u2019\u201d\xbb\u266f\u02b9\u02ba\xbf"
        "\u0309\u0300\u0301\u0302\u0303\u0304\u0306\u0307"
        "\u0308\u0308\u030a\u0315\u0313\u030b\u031b\u030c"
        "\u0327\u031c\u0326\u0328\u0325\u032e\u0323\u0324"
        "\u0332\u0333\u0329\u032d\ufffd\u0360\ufffd\ufffd"
        "\ufffd\xc6\u0110\ufffd\ufffd\ufffd\u0132\ufffd"
        "\u0141\xd8\u0152\ufffd\xde\ufffd\ufffd\ufffd"
        "\ufffd\xe6\u0111\xf0\ufffd\u0131\u0133\ufffd"
        "\u0142\xf8\u0153\xdf\xfe\ufffd\ufffd\ufffd",
        0xA0,
    )
) | {0xDE: "", 0xDF: ""}  # The right halves of double accents, which Unicode writes as one character.
_ACCENTS_AND_LETTER = re.compile("([\xc0-\xdf]+)([^\x1d-\x1f\xc0-\xdf])")

_HIGH_BYTE = re.compile(rb"[\x80-\xff]")
_UTF8_LETTER = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}")
_CYRILLIC_WORD = re.compile(rb"[\xc0-\xff][\xe0-\xff]{3,}|[\xc0-\xdf]{4,}")
# An accent before a letter that takes it. Latin-1 would have a capital there, such as the first of "Âe".
_LIKE_ISO_5426 = re.compile(
    rb"(?i)[\xc1-\xc5\xc8\xc9][aeiouy]|\xc2[cnsz]|\xc4n|\xc6[ag]|\xc7[ez]|[\xca\xcd][aou]"
    rb"|\xcf[cdenrstz]|[\xd0\xd2][cst]|\xd3[aeiu]|\xd6[dhst]"
)
# What ISO 5426 lacks or hardly uses, a capital after a small letter, and the É of "États".
_LIKE_LATIN_1 = re.compile(
    rb"[\xdc\xe0\xe3-\xe7\xeb\xed-\xf0\xf4\xf6\xf7\xfc-\xff]|(?<!\x1f)[a-z][\xdf\xe1\xe2\xe8-\xea]"
    rb"|(?i:[\xc0\xc4\xc8\xc9][^aeiouyn\xc0-\xdf])"
)
_DECLARES_ISO_5426 = re.compile(rb"\x1fa[0-9 ]{8}[a-z][ -~]{17}(?:..)?03")

# The non-sorting marks: as ISO 6630 codes them, in their 7-bit form, and misread as Windows-1252.
_NONSORTING = re.compile("\x88(.*?)\x89|\x1bH(.*?)\x1bI|\u02c6(.*?)\u2030")
# How UTF-8 for a Latin, Greek or Cyrillic letter, or for punctuation, starts when it is read as Latin-1.
_ENCODED_TWICE = re.compile("[\xc2-\xc5\xcc\xce-\xd1\xe2][^\x00-\x7f]|(?<![A-Z])\xc3 (?: |$)")
# The second byte of "à" looks like a no-break space, which the readers have made a plain one.
_LOST_NO_BREAK_SPACE = re.compile("(?<=[\xc2-\xd1]) ")
_WINDOWS_1252 = {ord(bytes([code]).decode("cp1252", "ignore") or chr(code)): code for code in range(128, 160)}


def from_iso_5426(data: bytes) -> str:
    """An accent stands before its letter there, and after it in Unicode."""
    return _ACCENTS_AND_LETTER.sub(r"\2\1", data.decode("latin-1")).translate(_ISO_5426)


def applies_to(data: bytes) -> bool:
    """Whether a record in ISO 2709 is UNIMARC, as far as its directory tells."""
    directory = data.partition(b"\x1e")[0]
    tags = {directory[at : at + 3] for at in range(24, len(directory), 12)}
    return b"200" in tags and b"245" not in tags


def decode(data: bytes) -> str:
    """A record in ISO 2709 that is not UTF-8 throughout."""
    high = len(_HIGH_BYTE.findall(data))
    if 4 * len(_UTF8_LETTER.findall(data)) > high:
        return streams.decode(data)
    if 2 * sum(map(len, _CYRILLIC_WORD.findall(data))) > high:
        return data.decode("cp1251", "replace")
    lead = len(_LIKE_ISO_5426.findall(data)) - len(_LIKE_LATIN_1.findall(data))
    if lead > 0 or (lead == 0 and _DECLARES_ISO_5426.search(data)):
        return from_iso_5426(data)
    return streams.decode(data)


def _decoded_again(value: str) -> str:
    restored = _LOST_NO_BREAK_SPACE.sub("\xa0", value).translate(_WINDOWS_1252)
    try:
        return normalize("NFC", restored.encode("latin-1").decode()).replace("\xa0", " ")
    except UnicodeError:
        return value


def mended(value: str) -> str:
    """A subfield's text, decoded once more if it was encoded twice, with MARC 21's non-sorting marks."""
    if _ENCODED_TWICE.search(value):
        value = _decoded_again(value)
    return _NONSORTING.sub(lambda match: START + "".join(match.groups("")) + END, value)
