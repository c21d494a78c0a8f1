"""Normalized and binary PICA+, in which byte 1F starts a subfield and 1E ends a field.

A line feed ends a normalized record, and 1D a binary one. The binary reader also takes the import form,
which has each field on its own line, after a 1E.
"""

import re
from collections.abc import Iterable, Iterator
from typing import BinaryIO

from catalog.formats.base import Chunk, Conventions, DamagedRecordError, Entry, Format, Item
from catalog.formats.files import streams
from catalog.formats.pica.pica_plus import entry_of, holdings_field, writable
from catalog.record import Field, Record
from catalog.record.messages import gettext_noop
from catalog.record.value import TAG_PATTERN

_FIELD_START = re.compile(rf"(?:^|[\r\n\x1d\x1e]) *{TAG_PATTERN}(?:/[0-9]{{2,3}})? ?\x1f")

_SUBFIELDS = re.compile(r"\x1f([^\x1f])([^\x1f]*)").findall
_FLAWLESS = re.compile(
    rf"(?:{TAG_PATTERN}(?:/(?!00)[0-9]{{2,3}})? (?:\x1f[0-9A-Za-z][^\x1e\x1f]*+)++\x1e)++"
).fullmatch
# The import form also writes its separator as a quoted line.
_COMMENT = re.compile(rb"^(?:#.*|'$)", re.MULTILINE)
_FIELD_ON_ITS_LINE = re.compile(r"(?:^|[\r\n])\x1e[^\x1e\r\n]*(?:[\r\n]|$)")
# Without the look-behind, each line break of a long run would start a new scan of it.
_FIELD_END = re.compile(r"(?:(?<!\n)\n+)?\x1e\n*")


def has_field(text: str) -> bool:
    return _FIELD_START.search(text) is not None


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
        occurrence = field[5 : field.index(" ")] if field[4] == "/" else ""
        # Calling Field itself would go through a Python function, which takes a third of the time here.
        fields.append(tuple.__new__(Field, (field[:4], tuple(_SUBFIELDS(field)), occurrence)))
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
        yield holdings_field(head) or Field.of(
            head.strip(), *[(text[:1], text[1:]) for text in subfields if text]
        )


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


def _detect_binary(head: str) -> bool:
    return has_field(head) and ("\x1d" in head or bool(_FIELD_ON_ITS_LINE.search(head)))


def _split_binary(stream: BinaryIO) -> Iterator[Chunk]:
    for count, piece in enumerate(streams.pieces(streams.with_line_feeds(stream), b"\x1d")):
        data = _COMMENT.sub(b"", piece).strip(b"\n\x1a")
        # Free text may stand before the first record.
        if data.strip() and (count or b"\x1f" in data):
            yield Chunk(data)


def _parse_binary(chunk: Chunk, _conventions: Conventions) -> Entry:
    text = streams.decode(chunk.data).lstrip("\ufeff")
    if all(line.startswith("\x1e") and line.count("\x1e") == 1 for line in text.split("\n") if line.strip()):
        text = "".join(f"{line[1:]}\x1e" for line in text.split("\n") if line[1:].strip())
    return entry_of(read_fields(_FIELD_END.sub("\x1e", text)))


def _write_binary(items: Iterable[Item], _conventions: Conventions) -> Iterator[bytes]:
    for item in items:
        yield f"{write_record(item)}\x1d".encode()


BINARY = Format(
    "pica-binary",
    "PICA Binary",
    "application/octet-stream",
    "bin",
    _detect_binary,
    _split_binary,
    _parse_binary,
    _write_binary,
)
