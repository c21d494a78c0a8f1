"""What all serialisations of PICA+ share."""

from collections.abc import Iterable

from catalog.formats.base import Entry
from catalog.record import Field, Record
from catalog.record.tidying import UNSTORABLE


def entry_of(fields: Iterable[Field]) -> Entry:
    """An entry of the title-level fields. Holdings are left out and counted."""
    given = list(fields)
    kept = [field for field in given if field[0] < "1"]
    return Entry(Record(kept), holdings=len(given) - len(kept))


def writable(value: str) -> str:
    """A value that cannot be mistaken for the end of a subfield, field or record."""
    return UNSTORABLE.sub(" ", value)
