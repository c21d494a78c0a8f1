"""The field table as an Avram schema, for tools that validate or document PICA records."""

from typing import Any

from catalog.record import fields
from catalog.record.definitions import FieldDefinition, SubfieldDefinition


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


def _field(definition: FieldDefinition) -> dict[str, Any]:
    tag, _, occurrence = definition.tag.partition("/")
    optional = {
        "occurrence": occurrence,
        "pica3": definition.pica3,
        "description": definition.scope and f"Allowed in {definition.scope.description}.",
        # Avram forbids subfields that are not listed, and we do not know all those of a carried field.
        "subfields": not definition.carried and {sub.code: _subfield(sub) for sub in definition.subfields},
    }
    return {
        "tag": tag,
        "label": definition.label,
        "repeatable": definition.repeatable,
        "required": definition.required,
    } | {key: value for key, value in optional.items() if value}


def schema() -> dict[str, Any]:
    return {
        "$schema": "https://format.gbv.de/schema/avram/schema.json",
        "title": "Keytitle",
        "description": "The title fields of a serial. Fields and subfields not listed are carried unchanged.",
        "family": "pica",
        "language": "en",
        "fields": {tag: _field(definition) for tag, definition in sorted(fields.BY_TAG.items())},
    }
