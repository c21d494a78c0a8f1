"""Reading a file of any format, record by record."""

from collections.abc import Iterator
from typing import BinaryIO

from catalog.formats import streams
from catalog.formats.base import Chunk, Entry, Format, UnreadableFileError
from catalog.formats.registry import FORMATS, READABLE
from catalog.record.messages import ExplainedError, gettext_noop


def _detect(head: bytes) -> Format:
    text = streams.decode(head)
    for candidate in FORMATS.values():
        if candidate.detect and candidate.detect(text):
            return candidate
    raise UnreadableFileError(
        gettext_noop("The file is in none of the formats that Keytitle reads: %(formats)s."),
        formats=", ".join(READABLE),
    )


def _until_damage(chunks: Iterator[Chunk]) -> Iterator[Chunk]:
    """A fault after the first record is reported in its place, so that what came before it counts."""
    started = False
    try:
        for chunk in chunks:
            started = True
            yield chunk
    except UnreadableFileError as error:
        if not started:
            raise
        yield Chunk(None, damage=error.message)


def split(stream: BinaryIO, format_name: str | None = None) -> tuple[Format, Iterator[Chunk]]:
    """A file's format and its unparsed records. Raises ``UnreadableFileError``."""
    head, content = streams.unwrap(stream)
    if not head.strip() and len(head) < streams.BLOCK:
        raise UnreadableFileError(gettext_noop("The file is empty."))
    found = FORMATS[format_name] if format_name else _detect(head)
    if found.split is None:
        raise UnreadableFileError(gettext_noop("The format %(name)s can only be written."), name=found.name)
    return found, _until_damage(found.split(content))


def parse(format_name: str, chunk: Chunk, number: int) -> Entry:
    """The entry for one chunk. Damage is reported in it, never raised."""
    read = FORMATS[format_name].parse
    try:
        entry = read(chunk) if read and not chunk.damage else Entry(damage=chunk.damage)
    except ExplainedError as error:
        entry = Entry(damage=error.message)
    entry.number, entry.line = number, chunk.line
    return entry


def read_entries(stream: BinaryIO, format_name: str | None = None) -> Iterator[Entry]:
    found, chunks = split(stream, format_name)
    return (parse(found.name, chunk, number) for number, chunk in enumerate(chunks, 1))
