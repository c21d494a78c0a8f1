"""Reading a file of any format, record by record."""

from collections.abc import Callable, Iterator
from typing import BinaryIO

from catalog.formats import streams
from catalog.formats.base import Chunk, Conventions, Entry, Format, UnreadableFileError
from catalog.formats.registry import FORMATS, READABLE
from catalog.record.messages import ExplainedError, Message, gettext_noop

OnNotice = Callable[[Message], object]
_USUAL = Conventions()


def _ignore(_notice: Message) -> None:
    pass


def _detect(head: bytes) -> Format:
    text = streams.decode(head)
    for candidate in FORMATS.values():
        if candidate.detect and candidate.detect(text):
            return candidate
    raise UnreadableFileError(
        gettext_noop("The file is in none of the formats that Keytitle reads: %(formats)s."),
        formats=", ".join(READABLE),
    )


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
    head, content = streams.unpack(stream)
    for binary in FORMATS.values():
        wanted = (
            binary.name == format_name
            if format_name
            else binary.detect and binary.raw and binary.detect(streams.decode(head))
        )
        if wanted and binary.raw and binary.split:
            return binary, _records(binary.split(content), on_notice)
    head, content = streams.as_text(head, content)
    if not head.strip() and len(head) < streams.BLOCK:
        raise UnreadableFileError(gettext_noop("The file is empty."))
    found = FORMATS[format_name] if format_name else _detect(head)
    if found.split is None:
        raise UnreadableFileError(gettext_noop("The format %(name)s can only be written."), name=found.name)
    return found, _records(found.split(content), on_notice)


def parse(format_name: str, chunk: Chunk, number: int, conventions: Conventions = _USUAL) -> Entry:
    """The entry for one chunk. Damage is reported in it, never raised."""
    read = FORMATS[format_name].parse
    try:
        entry = read(chunk, conventions) if read and not chunk.damage else Entry(damage=chunk.damage)
    except ExplainedError as error:
        entry = Entry(damage=error.message)
    entry.number, entry.line = number, chunk.line
    return entry


def read_entries(
    stream: BinaryIO,
    format_name: str | None = None,
    conventions: Conventions = _USUAL,
    on_notice: OnNotice = _ignore,
) -> Iterator[Entry]:
    found, chunks = split(stream, format_name, on_notice)
    return (parse(found.name, chunk, number, conventions) for number, chunk in enumerate(chunks, 1))
