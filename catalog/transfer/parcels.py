"""Cutting a file into parcels: what a worker prepares at a time, and what one transaction stores."""

from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

from catalog.formats.base import Chunk, UnreadableFileError
from catalog.formats.files import reading
from catalog.record.messages import Message, gettext_noop
from catalog.transfer.report import first_line

MOST_RECORDS = 400
_MOST_BYTES = 4 << 20


class Parcel(NamedTuple):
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


def _until_fault(chunks: Iterator[Chunk]) -> Iterator[Chunk]:
    """Whatever ends the reading, the records before it count."""
    try:
        yield from chunks
    except UnreadableFileError:
        raise
    except Exception as error:
        template = gettext_noop("The rest of the file cannot be read: %(cause)s")
        yield Chunk(None, damage=Message(template, {"cause": first_line(error) or type(error).__name__}))


def parcels(stream: BinaryIO, format_name: str | None, on_notice: reading.OnNotice) -> Iterator[Parcel]:
    found, chunks = reading.split(stream, format_name, on_notice)
    parcel, size = Parcel(found.name, 1, []), 0
    for number, chunk in enumerate(_until_fault(chunks), 1):
        parcel.chunks.append(chunk)
        size += _size(chunk.data)
        if len(parcel.chunks) >= MOST_RECORDS or size >= _MOST_BYTES:
            yield parcel
            parcel, size = Parcel(found.name, number + 1, []), 0
    if parcel.chunks:
        yield parcel
