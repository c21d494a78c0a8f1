"""Reading ISSNs as people type them, and checking them."""

import re
import unicodedata
from collections.abc import Iterator
from operator import mul

from stdnum import ean

PLACEHOLDER = "0000-0000"
#: Stands in 2005 for "assign the next free number".
NEXT_NUMBER = "/n/"

_WELL_FORMED = re.compile(r"[0-9]{4}-[0-9]{3}[0-9X]").fullmatch
_DASH = r"\-\u2010-\u2015\u2212\u00ad"
_INVISIBLE = re.compile(r"[\u200b-\u200f\u202a-\u202e\u2060\ufeff]")
_MEDIUM = r"(?:e|p|l|online|print|druck|electronic|elektronisch|internet|web|linking)"
_LABEL = re.compile(
    rf"^[\W_]*(?:https?://\S*issn[/=:]|urn:issn:|(?:{_MEDIUM}[{_DASH}\s]*)?issn(?:[{_DASH}\s]*{_MEDIUM}\b)?"
    r"(?:\s*\([^()]{1,30}\))?)?[\W_]*",
    re.IGNORECASE,
)
_TRAILER = re.compile(rf"(?:\([^()0-9]{{1,40}}\)|\[[^\]0-9]{{1,40}}\]|{_MEDIUM})?[\W_]*$", re.IGNORECASE)
_NUMBER = re.compile(rf"([0-9]{{4}})[{_DASH}\s]*([0-9]{{3}}[0-9X])")
_SHORT_NUMBER = re.compile(rf"[0-9]{{3,4}}[{_DASH}\s]*[0-9]{{2,3}}[0-9X]")
_BARCODE = re.compile(r"(977([0-9]{7})[0-9]{3})(?:[0-9]{2}|[0-9]{5})?")
_NOT_ALPHANUMERIC = re.compile(r"[\W_]+")
_LONGEST_TYPED = 120
_WEIGHTS = (8, 7, 6, 5, 4, 3, 2)


def check_digit(digits: str) -> str:
    """The check digit for the first seven digits."""
    # Summing the bytes is several times faster than stdnum, and imports do this for every ISSN.
    return "0123456789X"[-(sum(map(mul, digits.encode(), _WEIGHTS)) - 48 * 35) % 11]


def hyphenated(digits: str) -> str:
    return f"{digits[:4]}-{digits[4:]}"


def from_ordinal(ordinal: int) -> str:
    """The ISSN whose first seven digits are this number."""
    digits = f"{ordinal:07d}"
    return hyphenated(digits + check_digit(digits))


def ordinal(issn: str) -> int:
    return int(issn[:4] + issn[5:8])


def is_well_formed(text: str) -> bool:
    return _WELL_FORMED(text) is not None


def is_valid(text: str) -> bool:
    """Well-formed, with the right check digit, and not the placeholder."""
    return bool(_WELL_FORMED(text)) and text[8] == check_digit(text[:4] + text[5:8]) and text != PLACEHOLDER


def compact(text: str) -> str:
    """The form in which numbers are compared: hyphens, spaces and case don't count."""
    text = text.replace("-", "")
    return (text if text.isalnum() else _NOT_ALPHANUMERIC.sub("", text)).upper()


def _bare(text: str) -> str:
    if len(text) > _LONGEST_TYPED:
        return ""
    text = _INVISIBLE.sub("", unicodedata.normalize("NFKC", text))
    text = _TRAILER.sub("", _LABEL.sub("", text, count=1), count=1)
    return re.sub(r"[\W_]+$", "", text).upper().replace("\u0425", "X").replace("\u00d7", "X")


def read(text: str) -> str | None:
    """The ISSN that someone typed, pasted or scanned, whether or not its check digit holds."""
    if _WELL_FORMED(text):
        return None if text == PLACEHOLDER else text
    bare = _bare(text)
    if match := _NUMBER.fullmatch(bare):
        return read(f"{match[1]}-{match[2]}")
    if (match := _BARCODE.fullmatch(re.sub(rf"[{_DASH}\s]", "", bare))) and ean.is_valid(match[1]):
        return read(from_ordinal(int(match[2])))
    return None


def read_incomplete(text: str) -> str | None:
    """The seven characters of an ISSN that lacks one. Which one is missing cannot be known."""
    bare = _bare(text)
    digits = compact(bare)
    return digits if len(digits) == 7 and _SHORT_NUMBER.fullmatch(bare) else None


def _slips(digits: str) -> Iterator[str]:
    for at in range(8):
        for digit in "0123456789X":
            yield digits[:at] + digit + digits[at + (len(digits) == 8) :]
    for at in range(len(digits) - 1):
        yield digits[:at] + digits[at + 1] + digits[at] + digits[at + 2 :]


def one_slip_away(text: str) -> list[str]:
    """The valid ISSNs that differ by one digit that is wrong, missing or swapped with its neighbour."""
    issn = read(text)
    digits = compact(issn) if issn else read_incomplete(text)
    if not digits or (issn and is_valid(issn)):
        return []
    return sorted(filter(is_valid, set(map(hyphenated, _slips(digits)))))
