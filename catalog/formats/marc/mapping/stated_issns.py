"""2010, 2013 and 2019: the ISSNs that this centre did not authorise."""

import re

from catalog.formats.marc.mapping.base import Context, marc, pica
from catalog.formats.marc.value import DataField
from catalog.record import Field, issn, tags

_PARALLEL_INDICATORS = {"o": "ac", "p": "ad", "a": "ab", "f": "b "}
_PARALLEL_CODES = {indicators: code for code, indicators in _PARALLEL_INDICATORS.items()}
_LEADING_NUMBER = re.compile(r"[0-9]{4}-?[0-9]{3}[0-9Xx](?![0-9])").match


def number(value: str) -> str:
    """An ISSN without the punctuation, comment or price that follows it."""
    if not value or issn.is_well_formed(value):
        return value
    match = _LEADING_NUMBER(value.strip())
    return issn.read(match[0] if match else value) or value.strip()


def read_issn(field: DataField, _context: Context) -> list[Field]:
    """A number that another centre cancelled is found as an incorrect one: 2005 is this centre's alone."""
    stated = [number(value) for value in field.all("a")] or [""]
    linking = [("l", number(field.get("l"))), *(("m", number(value)) for value in field.all("m"))]
    found = pica(tags.ISSN, [("0", stated[0]), *linking])
    for tag, values in (
        (tags.ISSN, stated[1:]),
        (tags.INCORRECT_ISSN, field.all("y") + field.all("z")),
    ):
        for value in values:
            found += pica(tag, [("0", number(value))])
    return found


def read_parallel(field: DataField, _context: Context) -> list[Field]:
    """With other indicators, 029 is OCLC's control number."""
    code, value = _PARALLEL_CODES.get(field.indicators), number(field.get("a"))
    return pica(tags.PARALLEL_ISSN, [("S", code), ("0", value)]) if code and value else []


def write_parallel(field: Field, _context: Context) -> list[DataField]:
    indicators = _PARALLEL_INDICATORS.get(field.get("S"), _PARALLEL_INDICATORS["a"])
    return marc("029", indicators, [("a", field.get("0"))])
