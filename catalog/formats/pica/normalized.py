"""Normalized PICA+: 1F starts a subfield, 1E ends a field, a line feed ends a record."""

import re
from collections.abc import Iterable, Iterator
from typing import BinaryIO

from catalog.formats.base import Chunk, Conventions, DamagedRecordError, Entry, Format, Item
from catalog.formats.files import streams
from catalog.formats.pica.pica_plus import entry_of, writable
from catalog.record import Field, Record
from catalog.record.messages import gettext_noop
from catalog.record.value import TAG_PATTERN

_FIELD_START = re.compile(rf"(?:^|[\r\n\x1d\x1e]) *{TAG_PATTERN}(?:/[0-9]{{2,3}})? ?\x1f")


def has_field(text: str) -> bool:
    return _FIELD_START.search(text) is not None


_SUBFIELDS = re.compile(r"\x1f([^\x1f])([^\x1f]*)").findall
_FLAWLESS = re.compile(
    rf"(?:{TAG_PATTERN}(?:/(?!00)[0-9]{{2,3}})? (?:\x1f[0-9A-Za-z][^\x1e\x1f]*+)++\x1e)++"
).fullmatch


def serialise(record: Record) -> str:
    """The record without its line end. This is also how the register stores it."""
    parts: list[str] = []
    for tag, subfields, occurrence in record.fields:
        parts += (tag, "/", occurrence, " ") if occurrence else (tag, " ")
        for code, value in subfields:
            parts += ("\x1f", code, value)
        parts.append("\x1e")
    return "".join(parts)


def deserialise(text: str) -> Record:
    """The inverse of ``serialise``. It checks nothing, so it is not for outside input."""
    fields = []
    for field in text.split("\x1e")[:-1]:
        subfields = tuple(_SUBFIELDS(field))
        fields.append(Field(field[:4], subfields, field[5 : field.index(" ")] if field[4] == "/" else ""))
    return Record(fields)


def read_fields(text: str) -> Iterator[Field]:
    *fields, rest = text.split("\x1e")
    if rest.strip():
        raise DamagedRecordError(
            gettext_noop("The record is cut off in “%(text)s”."), text=writable(rest[:30])
        )
    # Dumps may start with a pseudo-leader.
    if len(fields) > 1 and "\x1f" not in fields[0]:
        del fields[0]
    for field in fields:
        head, *subfields = field.split("\x1f")
        yield Field.of(head.strip(), *[(subfield[0], subfield[1:]) for subfield in subfields if subfield])


def _split(stream: BinaryIO) -> Iterator[Chunk]:
    # A binary file comes here if its first 1D lies beyond the start that detection sees.
    blocks = (block.replace(b"\x1d", b"\n") for block in streams.with_line_feeds(stream))
    for number, line in enumerate(streams.pieces(blocks, b"\n"), 1):
        if line.strip(b" \t\x1a"):
            yield Chunk(line, number)


def _parse(chunk: Chunk, _conventions: Conventions) -> Entry:
    text = streams.decode(chunk.data).lstrip("\ufeff")
    return entry_of(deserialise(text) if _FLAWLESS(text) else read_fields(text))


def writable_record(record: Record) -> Record:
    return Record(
        field._replace(subfields=tuple((code, writable(value)) for code, value in field.subfields))
        for field in record
    )


def write_record(item: Item) -> str:
    # What the register stores is free of separators already.
    return serialise(item.record if item.stored else writable_record(item.record))


def _write(items: Iterable[Item], _conventions: Conventions) -> Iterator[bytes]:
    for item in items:
        yield f"{write_record(item)}\n".encode()


FORMAT = Format(
    "pica-normalized",
    "PICA Normalized",
    "text/plain; charset=utf-8",
    "dat",
    detect=has_field,
    split=_split,
    parse=_parse,
    write=_write,
)
