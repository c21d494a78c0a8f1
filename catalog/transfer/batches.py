"""Cutting a file into batches, and preparing their records for the write path. It needs no database."""

from collections.abc import Iterator, Sequence
from typing import BinaryIO, NamedTuple

from catalog.formats.base import Chunk, ColumnChoice, Conventions, Entry, UnreadableFileError
from catalog.formats.files import reading
from catalog.record import heading, identifiers, record_type
from catalog.record.messages import Message, gettext_noop
from catalog.store import Change
from catalog.store.drafts import draft_import, number_from
from catalog.transfer.options import Options, configured
from catalog.transfer.report import Origin, first_line, unexpected

MOST_RECORDS = 400
_MOST_BYTES = 4 << 20


class RawBatch(NamedTuple):
    format_name: str
    #: The first record's place in the file, counted from 1.
    start: int
    chunks: list[Chunk]


def _size(data: object) -> int:
    if isinstance(data, bytes | str):
        return len(data)
    if isinstance(data, dict):
        return _size(list(data.values()))
    return sum(map(_size, data)) if isinstance(data, list | tuple) else 0


def _until_read_error(chunks: Iterator[Chunk]) -> Iterator[Chunk]:
    """Whatever ends the reading, the records before it count."""
    try:
        yield from chunks
    except UnreadableFileError:
        raise
    except Exception as error:
        template = gettext_noop("The rest of the file cannot be read: %(cause)s")
        yield Chunk(None, damage=Message(template, {"cause": first_line(error) or type(error).__name__}))


def read_batches(
    stream: BinaryIO,
    format_name: str | None,
    on_notice: reading.OnNotice,
    columns: Sequence[ColumnChoice] = (),
) -> Iterator[RawBatch]:
    found, chunks = reading.split(stream, format_name, on_notice, columns)
    batch, size = RawBatch(found.name, 1, []), 0
    for number, chunk in enumerate(_until_read_error(chunks), 1):
        batch.chunks.append(chunk)
        size += _size(chunk.data)
        if len(batch.chunks) >= MOST_RECORDS or size >= _MOST_BYTES:
            yield batch
            batch, size = RawBatch(found.name, number + 1, []), 0
    if batch.chunks:
        yield batch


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
        origin = Origin(entry.position, known_as[:40], heading.full_title(record)[:80])
        draft = draft_import(
            record, options.source, derive_2005=options.derive_2005, number_seed=entry.number_seed
        )
        if entry.former_seed:
            draft = draft._replace(former_number=number_from(entry.former_seed))
    except Exception as error:
        position = Entry(number=number, line=chunk.line, member=chunk.member).position
        return Broken(origin or Origin(position), unexpected(error))
    return Ready(origin, Change(draft, delete=entry.deleted, merge=entry.merge), entry.holdings)


def prepare(batch: RawBatch, options: Options) -> list[Prepared]:
    """A result for each record. No record makes it raise."""
    conventions = configured()
    return [
        _prepare_one(batch.format_name, chunk, number, options, conventions)
        for number, chunk in enumerate(batch.chunks, batch.start)
    ]
