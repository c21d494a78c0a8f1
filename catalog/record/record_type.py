"""What field 0500 says about a record."""

import re
from functools import lru_cache

from catalog.record import tags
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
