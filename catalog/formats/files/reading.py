"""Reading a file of any format, record by record."""

from collections.abc import Callable, Iterator
from typing import BinaryIO

from catalog.formats.base import Chunk, Conventions, Entry, Format, UnreadableFileError
from catalog.formats.files.opening import Opener
from catalog.formats.registry import FORMATS
from catalog.record.messages import ExplainedError, Message

OnNotice = Callable[[Message], object]
_USUAL = Conventions()


def _ignore(_notice: Message) -> None:
    pass


def _records(chunks: Iterator[Chunk], on_notice: OnNotice) -> Iterator[Chunk]:
    """A fault after the first record is reported in its place, so that what came before it counts."""
    started = False
    try:
        for chunk in chunks:
            if chunk.notice:
                on_notice(chunk.notice)
                continue
            started = True
            yield chunk
    except UnreadableFileError as error:
        if not started:
            raise
        yield Chunk(None, damage=error.message)


def split(
    stream: BinaryIO, format_name: str | None = None, on_notice: OnNotice = _ignore
) -> tuple[Format, Iterator[Chunk]]:
    """A file's format and its unparsed records. Raises ``UnreadableFileError``."""
    found, chunks = Opener(format_name).open(stream)
    return found, _records(chunks, on_notice)


def parse(format_name: str, chunk: Chunk, number: int, conventions: Conventions = _USUAL) -> Entry:
    """The entry for one chunk. Damage is reported in it, never raised."""
    read = None if chunk.damage else FORMATS[chunk.format_name or format_name].parse
    try:
        entry = read(chunk, conventions) if read else Entry(damage=chunk.damage)
    except ExplainedError as error:
        entry = Entry(damage=error.message)
    entry.number, entry.line, entry.member = number, chunk.line, chunk.member
    return entry


def read_entries(
    stream: BinaryIO,
    format_name: str | None = None,
    conventions: Conventions = _USUAL,
    on_notice: OnNotice = _ignore,
) -> Iterator[Entry]:
    found, chunks = split(stream, format_name, on_notice)
    return (parse(found.name, chunk, number, conventions) for number, chunk in enumerate(chunks, 1))
