"""The field table as an Avram schema, for tools that validate or document PICA records."""

from collections.abc import Iterator
from itertools import groupby
from string import ascii_letters, digits
from typing import Any

from catalog.record import fields, scripts, tags
from catalog.record.definitions import FieldDefinition, SubfieldDefinition

_CARRIED = "Carried unchanged"
_LINK_SUBFIELDS = {"8": "Title of the linked record", "0": "ZDB-ID of the linked record"}
_SCRIPT_SUBFIELDS = {"T": "Number of the pair of fields", "U": "Script (ISO 15924)"}
_CARRIERS = {
    tags.CARRIED_MARC: "A MARC field with no counterpart in PICA",
    tags.CARRIED_PICA3: "A field with an unknown PICA3 tag",
}
#: In exports of the DNB and K10plus, but not in the ZDB's format.
_FOREIGN_TAGS = """
    003D 003O 003S 003T 006G 006K 006L 006W 007L 007M 008E 009P 013@ 016B 016D 016H 017C 018A 026@ 038L 042@
    044K 045B 045D 045M 045R 045X 045Y 046M 046Y 047D 047E 047K 048H 070A 070D 070K 070M 070U
"""
_FOREIGN_SUBFIELDS = {tags.TITLE: "Sq"}


def _subfield(subfield: SubfieldDefinition) -> dict[str, Any]:
    described: dict[str, Any] = {
        "code": subfield.code,
        "label": subfield.label,
        "repeatable": subfield.repeatable,
        "required": subfield.required,
        "pica3": subfield.control.replace("…", "...").replace(" ", "_") or f"${subfield.code}",
    }
    if subfield.choices:
        described["codes"] = {code: {} for code in sorted(subfield.choices)}
    if subfield.legacy:
        described["description"] = "No longer filled."
    return described


def _subfields(definition: FieldDefinition) -> dict[str, Any]:
    """Avram forbids the subfields that are not listed, so those that we only carry are listed too."""
    named = dict(_LINK_SUBFIELDS) if definition.links else {}
    if definition.tag in scripts.TAGS:
        named |= _SCRIPT_SUBFIELDS
    others = _FOREIGN_SUBFIELDS.get(definition.tag, "") if definition.closed else digits + ascii_letters
    return {subfield.code: _subfield(subfield) for subfield in definition.subfields} | {
        code: {"code": code, "label": named.get(code, _CARRIED), "repeatable": True, "required": False}
        for code in (*named, *others)
        if code not in definition.by_code
    }


def _field(definition: FieldDefinition) -> dict[str, Any]:
    tag, _, occurrence = definition.tag.partition("/")
    has_twin = definition.tag in scripts.TAGS and not definition.repeatable
    remarks = (
        definition.scope and f"Allowed in {definition.scope.description}.",
        has_twin and "Repeated only for the original script.",
    )
    optional = {
        "occurrence": occurrence,
        "pica3": definition.pica3,
        "description": " ".join(remark for remark in remarks if remark),
        "subfields": not definition.carried and _subfields(definition),
    }
    return {
        "tag": tag,
        "label": definition.label,
        # How often a carried field occurs is up to the catalogue that it came from.
        "repeatable": definition.repeatable or definition.carried or has_twin,
        "required": definition.required,
    } | {key: value for key, value in optional.items() if value}


def _carried_fields() -> Iterator[FieldDefinition]:
    """What the table lacks: other catalogues' tags, and the occurrences by which they count repetitions."""
    known = {name[:4] for name in fields.BY_TAG}
    for tag in sorted({*known, *_FOREIGN_TAGS.split(), *_CARRIERS}):
        label = fields.BY_TAG[tag].label if tag in fields.BY_TAG else _CARRIERS.get(tag, _CARRIED)
        names = [] if tag in fields.BY_TAG else [tag]
        for taken, run in groupby(
            [f"{tag}/{number:02}" for number in range(1, 100)], fields.BY_TAG.__contains__
        ):
            first, *rest = run
            if not taken:
                names.append(f"{first}-{rest[-1][-2:]}" if rest else first)
        yield from (FieldDefinition("", name, label, carried=True) for name in names)


def schema() -> dict[str, Any]:
    every = sorted([*fields.BY_TAG.values(), *_carried_fields()], key=lambda definition: definition.tag)
    return {
        "$schema": "https://format.gbv.de/schema/avram/schema.json",
        "title": "Keytitle",
        "description": "The title fields of a serial. Fields that are not listed are carried unchanged.",
        "family": "pica",
        "language": "en",
        "fields": {definition.tag: _field(definition) for definition in every},
    }
