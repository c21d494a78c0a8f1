"""The physical description: PICA has a field for each part of MARC's 300."""

from collections.abc import Sequence
from itertools import zip_longest

from catalog.formats.marc.mapping import text
from catalog.formats.marc.mapping.base import Context, marc, pica
from catalog.formats.marc.mapping.sets import FieldSet
from catalog.formats.marc.value import DataField
from catalog.record import Field, fields

_TAGS = {
    definition.marc.subfields["a"]: definition.tag
    for definition in fields.DECLARED
    if definition.marc and definition.marc.converter == "extent"
}


def _read_one(field: DataField) -> list[Field]:
    # A full stop at the end stays, since it mostly belongs to an abbreviation such as "ill.".
    return [
        made
        for code, value in field.subfields
        if code in _TAGS
        for made in pica(_TAGS[code], [("a", text.without_isbd(value.removesuffix(" +"), False))])
    ]


def _write(held: Sequence[Field], _context: Context) -> list[DataField]:
    parts = [[field.get("a") for field in held if field.tag == tag] for tag in _TAGS.values()]
    return [
        made
        for values in zip_longest(*parts, fillvalue="")
        for made in marc("300", "  ", zip(_TAGS, values, strict=True))
    ]


FIELDS = FieldSet(
    frozenset(_TAGS.values()).__contains__, lambda given, _context: list(map(_read_one, given)), _write
)
