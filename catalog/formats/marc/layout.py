"""Removing no-break spaces and invisible characters before a mapping reads punctuation and counts letters."""

from collections.abc import Callable
from functools import wraps
from unicodedata import normalize

from catalog.formats.base import Conventions, Entry
from catalog.formats.marc.value import MarcRecord
from catalog.record.tidying import has_layout, plain_text

Mapping = Callable[[MarcRecord, Conventions], Entry]


def _plain(record: MarcRecord) -> MarcRecord:
    fields = [
        field._replace(
            indicators=plain_text(field.indicators, trim=False).ljust(2),
            subfields=tuple((code, normalize("NFC", plain_text(value))) for code, value in field.subfields),
        )
        for field in record.fields
    ]
    controls = [(tag, plain_text(value, trim=tag < "006")) for tag, value in record.controls]
    return record._replace(leader=plain_text(record.leader, trim=False), controls=controls, fields=fields)


def in_plain_text(mapping: Mapping) -> Mapping:
    @wraps(mapping)
    def read(record: MarcRecord, conventions: Conventions) -> Entry:
        texts = [value for field in record.fields for _, value in field.subfields]
        texts += [value for _, value in record.controls]
        text = record.leader + "".join(texts)
        if text.isascii() or text.isprintable() or not has_layout(text):
            return mapping(record, conventions)
        entry = mapping(_plain(record), conventions)
        if entry.number_seed:
            entry.former_seed = mapping(record, conventions).number_seed
        return entry

    return read
