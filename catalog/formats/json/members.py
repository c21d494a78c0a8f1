"""Converters for JSON members of the common types. Writing a member changes as little as it can."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from catalog.formats.json.shapes import TEXT, Shape, list_of, object_of, one_of, or_null
from catalog.record import Field, Record, fields, issn, subjects, titles
from catalog.record.codes import IsoList
from catalog.record.definitions import FieldDefinition, Member, SubfieldDefinition
from catalog.record.rules.content import MOST_FIELDS


class Converter(NamedTuple):
    """How a member is described, read from a record and written to one."""

    shape: Shape
    read: Callable[[Record], Any]
    write: Callable[[Record, Any], Record]

    @property
    def empty(self) -> list[Any] | None:
        return [] if self.shape["type"] == "array" else None


def _with_subfield(field: Field, code: str, *values: str) -> Field:
    return field.set(code, *values, order=fields.BY_TAG[field.tag].order)


def _with_first_field(record: Record, tag: str, change: Callable[[Field], Field]) -> Record:
    first, *rest = record.all(tag) or [Field(tag, ())]
    return record.replace(tag, [change(first), *rest])


def _with_first_value(record: Record, tag: str, code: str, value: str) -> Record:
    return _with_first_field(record, tag, lambda old: _with_subfield(old, code, value, *old.all(code)[1:]))


def keeping_mark(title: str, before: str) -> str:
    """A title with no filing mark keeps the one it had, as long as it starts with the same article."""
    if title == titles.shown(before):
        return before
    article, marked = titles.split_article(before)[0], titles.from_typed(title)
    if article and titles.shown(marked) == title and title.startswith(article):
        return titles.with_filing_mark(title, len(article))
    return marked


def text(definition: FieldDefinition, code: str) -> Converter:
    """The first value of a subfield, shown without its filing mark."""
    tag = definition.tag
    return Converter(
        or_null(TEXT),
        lambda record: titles.shown(record.value(tag, code)) or None,
        lambda record, value: _with_first_value(
            record, tag, code, keeping_mark(value or "", record.value(tag, code))
        ),
    )


def codes(definition: FieldDefinition, code: str) -> Converter:
    """A list of codes in one field. A new ISO code may be given in any spelling, or by its name."""
    tag, known = definition.tag, definition.by_code[code].codes
    code_of = known.code if isinstance(known, IsoList) else str

    def write(record: Record, values: list[str]) -> Record:
        held = record.values(tag, code)
        wanted = [value if value in held else code_of(value) or value for value in values]
        first, *rest = record.all(tag) or [Field(tag, ())]
        return record.replace(tag, [_with_subfield(first, code, *wanted), *(one.set(code) for one in rest)])

    return Converter(list_of(TEXT, MOST_FIELDS), lambda record: record.values(tag, code), write)


SUBJECTS = Converter(
    list_of(TEXT, MOST_FIELDS),
    subjects.groups,
    lambda record, given: subjects.with_groups(record, [subjects.group_code(one) or one for one in given]),
)


def pair(
    held: Sequence[Field], given: Sequence[Any], *tests: Callable[[Field, Any], bool]
) -> list[Field | None]:
    """The stored field that each entry matches. Tests are tried in order; no field is used twice."""
    free = dict(enumerate(held))
    paired: list[Field | None] = [None] * len(given)
    for test in tests:
        for at, entry in enumerate(given):
            if paired[at] is None:
                found = next((index for index, field in free.items() if test(field, entry)), None)
                paired[at] = None if found is None else free.pop(found)
    return paired


def in_place(held: Sequence[Field], paired: Sequence[Field | None]) -> list[Field | None]:
    """In a list of the same length, an entry that matches nothing corrects the field in its place."""
    if len(held) != len(paired):
        return list(paired)
    taken = set(map(id, paired))
    return [field or (None if id(old) in taken else old) for old, field in zip(held, paired, strict=True)]


def strings(definition: FieldDefinition, code: str) -> Converter:
    """One string a field. Its other subfields stay with it, and fields that lack the string stay too."""
    tag, is_issn = definition.tag, definition.by_code[code].role is not None

    def identity(value: str) -> str:
        return (is_issn and issn.read(value)) or value

    def write(record: Record, values: list[str]) -> Record:
        held = [field for field in record.all(tag) if field.get(code)]
        values = [value for value in values if value]
        identities = {value: identity(value) for value in (*values, *record.values(tag, code))}
        paired = pair(held, values, lambda field, value: identities[field.get(code)] == identities[value])
        written = [
            _with_subfield(field, code, value, *field.all(code)[1:])
            if field
            else Field(tag, ((code, value),))
            for field, value in zip(in_place(held, paired), values, strict=True)
        ]
        kept = [(written.pop(0) if written else None) if old.get(code) else old for old in record.all(tag)]
        return record.replace(tag, [*filter(None, kept), *written])

    return Converter(
        list_of(TEXT, MOST_FIELDS),
        lambda record: [field.get(code) for field in record.all(tag) if field.get(code)],
        write,
    )


def _entry(field: Field, subfields: Sequence[SubfieldDefinition], kind: str) -> dict[str, Any]:
    entry: dict[str, Any] = {"kind": kind} if kind else {}
    for subfield in subfields:
        values = [titles.shown(value) if subfield.filing else value for value in field.all(subfield.code)]
        entry[subfield.name] = values if subfield.repeatable else next(iter(values), None)
    return entry


def _with_entry(field: Field, subfields: Sequence[SubfieldDefinition], entry: dict[str, Any]) -> Field:
    before = _entry(field, subfields, "")
    for subfield in subfields:
        if (given := entry.get(subfield.name, before[subfield.name])) != before[subfield.name]:
            values = given if isinstance(given, list) else [given or ""]
            if subfield.filing:
                values = [keeping_mark(value, field.get(subfield.code)) for value in values]
            field = _with_subfield(field, subfield.code, *values)
    return field


def objects(parts: Sequence[tuple[FieldDefinition, Member]]) -> Converter:
    """An object a field, with its subfields by name. An entry with no ``kind`` is of the first kind.

    An entry that agrees with a stored field, or is edited in its place, keeps the subfields it does not show.
    """
    kinds = {
        member.kind: (definition.tag, [definition.by_code[code] for code in member.code])
        for definition, member in parts
    }
    shape = {"kind": one_of(kinds)} if any(kinds) else {}
    for _, subfields in kinds.values():
        shape |= {one.name: list_of(TEXT) if one.repeatable else or_null(TEXT) for one in subfields}

    def read(record: Record) -> list[dict[str, Any]]:
        empty: dict[str, Any] = {name: [] if one["type"] == "array" else None for name, one in shape.items()}
        return [
            empty | _entry(field, subfields, kind)
            for kind, (tag, subfields) in kinds.items()
            for field in record.all(tag)
        ]

    def write_kind(record: Record, kind: str, entries: list[dict[str, Any]]) -> Record:
        tag, subfields = kinds[kind]
        held = record.all(tag)
        agreeing = pair(held, entries, lambda field, entry: _with_entry(field, subfields, entry) == field)
        written = [
            _with_entry(field or Field(tag, ()), subfields, entry)
            for field, entry in zip(in_place(held, agreeing), entries, strict=True)
        ]
        return record.replace(tag, written)

    def write(record: Record, entries: list[dict[str, Any]]) -> Record:
        default = next(iter(kinds))
        for kind in kinds:
            record = write_kind(record, kind, [one for one in entries if one.get("kind", default) == kind])
        return record

    return Converter(list_of(object_of(shape), MOST_FIELDS), read, write)
