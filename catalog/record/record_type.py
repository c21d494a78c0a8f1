"""The record type (field 0500): reading and changing it, with the carrier fields that go with a medium."""

import re
from functools import lru_cache

from catalog.record import codes, tags
from catalog.record.value import Field, Record

MEDIA = {
    "A": "print",
    "O": "online",
    "S": "electronic",
    "E": "microform",
    "B": "audiovisual",
    "C": "braille",
    "Z": "mixed",
}
PROVISIONAL = "a"
NEVER_PUBLISHED = "q"
REGULAR = "v"

_KINDS = {"b": "journal", "p": "journal", "d": "series"}

#: The medium's letter in 0500, its media type and its carrier type.
_CARRIERS = {"print": ("A", "n", "nc"), "online": ("O", "c", "cr"), "electronic": ("S", "c", "cd")}
MEDIA_WITH_CARRIER = tuple(_CARRIERS)


def code(record: Record) -> str:
    return record.value(tags.RECORD_TYPE, "0")


@lru_cache(maxsize=1024)
def matches(record_type: str, patterns: tuple[str, ...]) -> bool:
    """Whether a type fits one of the handbook's patterns, in which ``*`` is any character or none."""
    padded = record_type[:1].upper() + record_type[1:].ljust(3)
    return any(re.match(pattern.replace("*", "."), padded) for pattern in patterns)


def is_loose_leaf(record: Record) -> bool:
    return code(record)[1:2] in ("c", "E") and "lo" in record.values(tags.CODES, "a")


def is_integrating(record: Record) -> bool:
    if code(record)[1:2] not in ("c", "E"):
        return False
    return is_loose_leaf(record) or not {"da", "ws"}.isdisjoint(record.values(tags.PUBLICATION_KINDS, "0"))


def kind(record: Record) -> str | None:
    """``journal``, ``series`` or ``integrating``; None for a record that the register does not hold."""
    record_type = code(record)
    if record_type.startswith("T"):
        return None
    return _KINDS.get(record_type[1:2]) or ("integrating" if is_integrating(record) else None)


def is_serial(record: Record) -> bool:
    return kind(record) is not None


def medium(record: Record) -> str:
    return MEDIA.get(code(record)[:1].upper(), "unknown")


def status(record: Record) -> str:
    return code(record)[2:3]


def with_code(record: Record, record_type: str) -> Record:
    return record.replace(tags.RECORD_TYPE, [Field(tags.RECORD_TYPE, (("0", record_type),))])


def with_status(record: Record, new_status: str) -> Record:
    record_type = code(record)
    return with_code(record, record_type[:2] + new_status + record_type[3:])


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
    return with_code(record, letter + code(record)[1:])


def new_record(medium: str, kind: str = "b") -> Record:
    """A ZDB record with nothing but its type and carrier. ``kind`` is position 2 of field 0500."""
    return with_medium(with_code(Record(), f"A{kind}{REGULAR}z"), medium)
