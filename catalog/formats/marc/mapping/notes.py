"""Notes. PICA gives a note as one text, where MARC may divide it."""

from catalog.formats.marc.mapping.base import Context, marc, pica
from catalog.formats.marc.value import DataField
from catalog.record import Field, fields

_MARC_TAGS = {
    definition.tag: definition.marc.tags.split()
    for definition in fields.DECLARED
    if definition.marc and definition.marc.converter == "note"
}
#: Where several notes are written to one MARC field, the first that is declared reads it.
_TAGS = {marc_tag: tag for tag, marc_tags in reversed(_MARC_TAGS.items()) for marc_tag in marc_tags}


def read(field: DataField, _context: Context) -> list[Field]:
    parts = [value for code, value in field.subfields if code.islower() and value]
    return pica(_TAGS[field.tag], [("a", " ".join(parts))])


def write(field: Field, _context: Context) -> list[DataField]:
    parts = [value for code, value in field.subfields if code.islower()]
    return marc(_MARC_TAGS[field.tag][0], "  ", [("a", ", ".join(parts))])
