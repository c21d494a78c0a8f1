"""MARC content that PICA has no place for, kept inside the record.

A field that is not mapped is *carried* and always comes out again. A mapped field that says more than its
PICA counterpart is kept as an *original*, which comes out only while the counterpart is unchanged.
"""

import re
from itertools import starmap
from typing import NamedTuple

from catalog.formats.marc.value import ControlField, DataField
from catalog.record import Field, Record, tags
from catalog.record.value import SUBFIELD_CODES, Subfield

LEADER = "LDR"
_TAG = re.compile(r"[0-9A-Za-z]{3}").fullmatch
_INDICATORS = re.compile(r"[ -~]{2}").fullmatch
# A subfield code that PICA does not allow, such as the "=" in ZDB holdings, is kept as "$9{=}".
_ODD_CODE = re.compile(r"\{([!#-%(-/:;=?@\[-`{-~])\}(.*)").fullmatch


def carry(field: DataField, occurrence: str = "") -> Field:
    tag, indicators, subfields = field
    for code, value in subfields:
        if not value or code not in SUBFIELD_CODES:
            subfields = tuple(
                [(c, v) if c in SUBFIELD_CODES else ("9", f"{{{c}}}{v}") for c, v in subfields if v]
            )
            break
    # A blank would not survive a text editor.
    head = (("T", tag), ("I", indicators.replace(" ", "#")))
    return Field(tags.CARRIED_MARC, head + subfields, occurrence)


def original(field: DataField) -> Field:
    return carry(field, tags.MARC_ORIGINAL)


def carry_control(tag: str, value: str, occurrence: str = "") -> Field:
    return Field(tags.CARRIED_MARC, (("T", tag), ("V", value)), occurrence)


def original_control(tag: str, value: str, generated: str) -> Field:
    """A control field as imported ($V) and as generated at the time ($G), to detect later edits."""
    return Field(tags.CARRIED_MARC, (("T", tag), ("V", value), ("G", generated)), tags.MARC_ORIGINAL)


class Kept(NamedTuple):
    """The MARC content inside a PICA record: first what is carried, then the originals."""

    controls: list[ControlField]
    fields: list[DataField]
    original_controls: dict[str, Field]
    originals: list[DataField]


def _marc_subfield(code: str, value: str) -> Subfield:
    match = _ODD_CODE(value) if code == "9" else None
    return (match[1], match[2]) if match else (code, value)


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
                DataField(tag, indicators, tuple(starmap(_marc_subfield, rest)))
            )
    return kept
