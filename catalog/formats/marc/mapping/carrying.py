"""MARC content that PICA has no place for, kept inside the record.

A field that is not mapped is *carried* and always comes out again. A mapped field that says more than its
PICA counterpart is kept as an *original*, which comes out only while the counterpart is unchanged.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from catalog.formats.marc.mapping.base import pica_field
from catalog.formats.marc.value import ControlField, DataField, data_field
from catalog.record import Field, Record, tags
from catalog.record.value import SUBFIELD_CODES, Subfield

LEADER = "LDR"
#: This subfield of the kept 008 says which version of the mapping read the record. Release 0.1.0 wrote none.
MAPPING, MAPPING_VERSION = "N", "2"
_TAG = re.compile(r"[0-9A-Za-z]{3}").fullmatch
_INDICATORS = re.compile(r"[ -~]{2}").fullmatch
# A subfield code that PICA does not allow, such as the "=" in ZDB holdings, is kept as "$9{=}".
_ODD_CODE = re.compile(r"\{([!#-%(-/:;=?@\[-`{-~])\}(.*)").fullmatch


@lru_cache(maxsize=2_000)
def _head(tag: str, indicators: str) -> tuple[Subfield, ...]:
    # A blank would not survive a text editor.
    return ("T", tag), ("I", indicators.replace(" ", "#"))


def carry(field: DataField, occurrence: str = "") -> Field:
    tag, indicators, subfields = field
    for code, value in subfields:
        if not value or code not in SUBFIELD_CODES:
            subfields = tuple(
                [(c, v) if c in SUBFIELD_CODES else ("9", f"{{{c}}}{v}") for c, v in subfields if v]
            )
            break
    return pica_field((tags.CARRIED_MARC, _head(tag, indicators) + subfields, occurrence))


def original(field: DataField) -> Field:
    return carry(field, tags.MARC_ORIGINAL)


def carry_control(tag: str, value: str, occurrence: str = "") -> Field:
    return pica_field((tags.CARRIED_MARC, (("T", tag), ("V", value)), occurrence))


def original_control(tag: str, value: str, generated: str) -> Field:
    """A control field as imported ($V) and as generated at the time ($G), to detect later edits."""
    version = ((MAPPING, MAPPING_VERSION),) if tag == "008" else ()
    subfields = (("T", tag), ("V", value), ("G", generated), *version)
    return pica_field((tags.CARRIED_MARC, subfields, tags.MARC_ORIGINAL))


class Kept(NamedTuple):
    """The MARC content inside a PICA record: first what is carried, then the originals."""

    controls: list[ControlField]
    fields: list[DataField]
    original_controls: dict[str, Field]
    originals: list[DataField]


def _marc_subfields(carried: list[Subfield]) -> tuple[Subfield, ...]:
    for at, (code, value) in enumerate(carried):
        if code == "9" and (match := _ODD_CODE(value)):
            carried[at] = match[1], match[2]
    return tuple(carried)


def kept_in(record: Record) -> Kept:
    """People can edit these fields, so whatever is no MARC field is left out."""
    kept = Kept([], [], {}, [])
    for field in record.all(tags.CARRIED_MARC):
        if len(field.subfields) < 2:
            continue
        (code, tag), (kind, value), *rest = field.subfields
        if code != "T" or not _TAG(tag):
            continue
        if kind == "V" and field.occurrence:
            kept.original_controls[tag] = field
        elif kind == "V" and (tag < "010" or not tag.isdigit()):
            kept.controls.append((tag, value))
        elif kind == "I" and rest and tag >= "010":
            indicators = value.replace("#", " ") if _INDICATORS(value) else "  "
            (kept.originals if field.occurrence else kept.fields).append(
                data_field((tag, indicators, _marc_subfields(rest)))
            )
    return kept
