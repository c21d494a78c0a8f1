"""Removing the fields that only staff may see from a record, and putting them back."""

from catalog.record import fields, tags
from catalog.record.value import Field, Record

_DEFINITIONS = [definition for definition in fields.BY_TAG.values() if definition.staff_only]
TAGS = tuple(definition.tag for definition in _DEFINITIONS)
#: By the carrying field's tag, the original tags that stand in its $T.
_CARRIED = {
    tags.CARRIED_PICA3: {definition.pica3 for definition in _DEFINITIONS},
    tags.CARRIED_MARC: {definition.carried_marc for definition in _DEFINITIONS if definition.carried_marc},
}


def _is_remark(field: Field) -> bool:
    return field.tag in TAGS or (field.tag in _CARRIED and field.get("T") in _CARRIED[field.tag])


def of(record: Record) -> list[Field]:
    return [field for tag in (*TAGS, *_CARRIED) for field in record.all(tag) if _is_remark(field)]


def removed(record: Record) -> Record:
    return Record(field for field in record if not _is_remark(field)) if of(record) else record


def put_back(record: Record, present: Record) -> Record:
    """Add the present remarks to a record that was read publicly, except in tags where it has its own."""
    if record == removed(present):
        return present
    given = {field.tag for field in of(record)}
    return record.add(*(field for field in of(present) if field.tag not in given))
