"""What all serialisations of PICA+ share."""

from collections.abc import Iterable
from typing import TypeVar

from catalog.formats.base import DamagedRecordError, Entry
from catalog.formats.pica.dialects import in_zdb_spelling
from catalog.record import Field, Record, Subfield
from catalog.record.messages import gettext_noop
from catalog.record.tidying import UNSTORABLE

_T = TypeVar("_T")


def some(fields: Iterable[_T]) -> list[_T]:
    """A record's fields, of which there must be one at least."""
    if found := list(fields):
        return found
    raise DamagedRecordError(gettext_noop("The record has no PICA+ fields."))


def field_of(tag: str, occurrence: str, subfields: Iterable[Subfield]) -> Field:
    """A field from a format that gives the occurrence apart, perhaps without its leading zero."""
    return Field.of(f"{tag}/{occurrence.removeprefix('/').zfill(2)}" if occurrence else tag, *subfields)


def entry_of(fields: Iterable[Field]) -> Entry:
    """An entry of the title-level fields. Holdings are left out and counted."""
    given = list(fields)
    kept = [field for field in given if field[0] < "1"]
    return Entry(in_zdb_spelling(Record(kept)), holdings=len(given) - len(kept))


def writable(value: str) -> str:
    """A value that cannot be mistaken for the end of a subfield, field or record."""
    return UNSTORABLE.sub(" ", value)
