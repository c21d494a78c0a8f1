"""The part of an import that needs no database, and so can run in any process."""

from typing import NamedTuple

from catalog.formats.base import Chunk, Conventions, Entry
from catalog.formats.files import reading
from catalog.record import description, identifiers, record_type
from catalog.record.messages import Message
from catalog.store import Change
from catalog.store.drafts import draft_import
from catalog.transfer.conventions import configured
from catalog.transfer.options import Options
from catalog.transfer.parcels import Parcel
from catalog.transfer.report import Origin, unexpected


class Ready(NamedTuple):
    origin: Origin
    change: Change
    holdings: int


class Broken(NamedTuple):
    origin: Origin
    cause: Message


class Skipped(NamedTuple):
    untyped: bool


Prepared = Ready | Broken | Skipped


def _prepare_one(
    format_name: str, chunk: Chunk, number: int, options: Options, conventions: Conventions
) -> Prepared:
    origin = None
    try:
        entry = reading.parse(format_name, chunk, number, conventions)
        record = entry.record
        if record is None:
            assert entry.damage
            return Broken(Origin(entry.position), entry.damage)
        if not record_type.is_serial(record) and not entry.deleted:
            return Skipped(untyped=not record_type.code(record))
        known_as = identifiers.record_number(record) or identifiers.zdb_id(record) or ""
        origin = Origin(entry.position, known_as[:40], description.title(record)[:80])
        draft = draft_import(record, options.source, derive_2005=options.derive_2005)
    except Exception as error:
        position = Entry(number=number, line=chunk.line, member=chunk.member).position
        return Broken(origin or Origin(position), unexpected(error))
    return Ready(origin, Change(draft, delete=entry.deleted, merge=entry.merge), entry.holdings)


def prepare(parcel: Parcel, options: Options) -> list[Prepared]:
    """A result for each record. No record makes it raise."""
    conventions = configured()
    return [
        _prepare_one(parcel.format_name, chunk, number, options, conventions)
        for number, chunk in enumerate(parcel.chunks, parcel.start)
    ]
