"""Cutting a file into batches, and preparing their records for the write path. It needs no database."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import BinaryIO, NamedTuple

from catalog.formats.base import Chunk, ColumnChoice, Conventions, Entry, Merge, UnreadableFileError
from catalog.formats.files import reading
from catalog.record import Record, heading, identifiers, record_type
from catalog.record.messages import Message, gettext_noop
from catalog.store import Change
from catalog.store.drafts import Draft, draft_import, number_from
from catalog.transfer.options import Options, configured
from catalog.transfer.report import Origin, first_line, unexpected

#: The write lock is held for one batch, and editors wait for it.
MOST_RECORDS = 600
_MOST_BYTES = 4 << 20


class RawBatch(NamedTuple):
    format_name: str
    #: The first record's place in the file, counted from 1.
    start: int
    chunks: list[Chunk]


def _size(data: object) -> int:
    if isinstance(data, (bytes, str)):
        return len(data)
    if isinstance(data, dict):
        return _size(list(data.values()))
    return sum(map(_size, data)) if isinstance(data, (list, tuple)) else 0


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


def _origin(position: Message, record: Record | None, known_as: str) -> Origin:
    title = ""
    with suppress(Exception):  # The title may be what the record failed on.
        title = heading.full_title(record) if record else ""
    return Origin(position, known_as[:40], title[:80])


class Ready(NamedTuple):
    """Plain values, as a worker sends one for each record. Few records are ever asked for their origin."""

    draft: Draft
    deleted: bool
    merge: Merge | None
    holdings: int
    known_as: str
    number: int
    line: int | None
    member: str

    @property
    def change(self) -> Change:
        return Change(self.draft, delete=self.deleted, merge=self.merge)

    @property
    def origin(self) -> Origin:
        position = Entry(number=self.number, line=self.line, member=self.member).position
        return _origin(position, self.draft.record, self.known_as)


class Broken(NamedTuple):
    origin: Origin
    cause: Message


class Skipped(NamedTuple):
    untyped: bool


Prepared = Ready | Broken | Skipped


def _prepare_one(
    format_name: str, chunk: Chunk, number: int, options: Options, conventions: Conventions
) -> Prepared:
    record, known_as = None, ""
    try:
        entry = reading.parse(format_name, chunk, number, conventions)
        record = entry.record
        if record is None:
            assert entry.damage
            return Broken(Origin(entry.position), entry.damage)
        if not record_type.is_serial(record) and not entry.deleted:
            return Skipped(untyped=not record_type.code(record))
        known_as = identifiers.record_number(record) or identifiers.zdb_id(record) or ""
        draft = draft_import(
            record,
            options.source,
            derive_2005=options.derive_2005,
            number_seed=entry.number_seed,
            from_marc=entry.from_marc,
        )
        if entry.former_seed:
            draft = draft._replace(former_number=number_from(entry.former_seed))
    except Exception as error:
        position = Entry(number=number, line=chunk.line, member=chunk.member).position
        return Broken(_origin(position, record, known_as), unexpected(error))
    return Ready(
        draft, entry.deleted, entry.merge, entry.holdings, known_as, number, chunk.line, chunk.member
    )


def prepare(batch: RawBatch, options: Options) -> list[Prepared]:
    """A result for each record. No record makes it raise."""
    conventions = configured()
    return [
        _prepare_one(batch.format_name, chunk, number, options, conventions)
        for number, chunk in enumerate(batch.chunks, batch.start)
    ]
