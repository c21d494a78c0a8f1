"""The record type and carrier fields that go with a medium."""

from catalog.record import codes, record_type, tags
from catalog.record.value import Field, Record

#: The medium's letter in 0500, its media type and its carrier type.
_CARRIERS = {"print": ("A", "n", "nc"), "online": ("O", "c", "cr"), "electronic": ("S", "c", "cd")}
MEDIA = tuple(_CARRIERS)


def _term(tag: str, terms: dict[str, str], code: str) -> Field:
    return Field(tag, (("a", terms[code]), ("b", code)))


def with_medium(record: Record, medium: str) -> Record:
    letter, media_type, carrier = _CARRIERS[medium]
    record = record.without(tags.MEDIA_TYPE, tags.CARRIER_TYPE, tags.ELECTRONIC_RESOURCE).add(
        _term(tags.MEDIA_TYPE, codes.MEDIA_TERMS, media_type),
        _term(tags.CARRIER_TYPE, codes.CARRIER_TERMS, carrier),
    )
    if not record.all(tags.CONTENT_TYPE):
        record = record.add(_term(tags.CONTENT_TYPE, codes.CONTENT_TERMS, "txt"))
    if medium == "online":
        record = record.add(Field(tags.ELECTRONIC_RESOURCE, (("a", carrier),)))
    return record_type.with_code(record, letter + record_type.code(record)[1:])


def new_record(medium: str, kind: str = "b") -> Record:
    """A ZDB record with nothing but its type and carrier. ``kind`` is position 2 of field 0500."""
    return with_medium(record_type.with_code(Record(), f"A{kind}{record_type.REGULAR}z"), medium)
