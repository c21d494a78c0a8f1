"""The JSON members for a serial's years, its state, its languages and its current publisher."""

from catalog.formats.json import members
from catalog.formats.json.members import Converter, keeping_mark
from catalog.formats.json.shapes import FLAG, TEXT, YEAR, or_null
from catalog.record import Field, Record, description, period, titles
from catalog.record.definitions import FieldDefinition
from catalog.record.languages import meant_codes


def year(_definition: FieldDefinition, code: str) -> Converter:
    """An uncertain year reads as null. Sending that back is no change, so the year stays."""
    return Converter(
        or_null(YEAR),
        lambda record: period.of(record).years["ab".index(code)],
        lambda record, value: period.with_years(record, **{code: f"{value:04d}" if value else ""}),
    )


def uncertain_year(_definition: FieldDefinition, code: str) -> Converter:
    def read(record: Record) -> str | None:
        when = period.of(record)
        found = when.first if code == "a" else when.last
        return found if "X" in found else None

    def write(record: Record, value: str | None) -> Record:
        if not value and not read(record):
            return record
        return period.with_years(record, **{code: value or ""})

    return Converter(or_null(TEXT), read, write)


def languages(definition: FieldDefinition, code: str) -> Converter:
    """What is no language code is left out. It stays in ``fields`` until the list is changed."""
    codes = members.codes(definition, code)

    def write(record: Record, values: list[str]) -> Record:
        return codes.write(record, list(dict.fromkeys(one for value in values for one in meant_codes(value))))

    return Converter(codes.shape, description.languages, write)


CEASED = Converter(or_null(FLAG), lambda record: period.of(record).ceased, period.with_state)


def imprint(definition: FieldDefinition, code: str) -> Converter:
    def read(record: Record) -> str | None:
        current = description.imprint(record)
        return (current and titles.shown(current.get(code))) or None

    def write(record: Record, value: str | None) -> Record:
        current = description.imprint(record)
        old = current or Field(definition.tag, ())
        new = old.set(
            code, keeping_mark(value or "", old.get(code)), *old.all(code)[1:], order=definition.order
        )
        return record.swap(old, new) if current else record.replace(old.tag, [new, *record.all(old.tag)])

    return Converter(or_null(TEXT), read, write)
