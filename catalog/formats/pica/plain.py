"""PICA plain: ``003@ $012345X``, a field a line, an empty line between records."""

import re
from collections.abc import Iterable, Iterator
from typing import BinaryIO

from catalog.formats.base import (
    Chunk,
    Conventions,
    DamagedRecordError,
    Entry,
    Format,
    Item,
    UnreadableFileError,
)
from catalog.formats.files import streams
from catalog.formats.pica import pica_plus
from catalog.formats.pica.pica_plus import RECORD_TAGS, at_least_one, entry_of, holdings_field, writable
from catalog.record import Field, Record
from catalog.record.messages import gettext_noop
from catalog.record.value import TAG_PATTERN

_LINE = re.compile(rf"\s*({TAG_PATTERN}(?:/[0-9]{{2,3}})?)\s*((?:\$[^$](?:[^$]|\$\$)*+)++)", re.DOTALL)
_SUBFIELD = re.compile(r"\$([^$])((?:[^$]|\$\$)*+)")
_FIELD_START = re.compile(rf"^[^\S\n]*{TAG_PATTERN}(?:/[0-9]{{2,3}})?\s*\$", re.MULTILINE)
_PICA3_START = re.compile(r"^[^\S\n]*[0-9]{4}\s", re.MULTILINE)
_PADDED_TYPE = re.compile(r"002@ \$0[A-Z][a-z0-9]{1,3}\s+")

_Lines = list[tuple[int, str]]


def write_field(field: Field) -> str:
    content = "".join(f"${code}{writable(value).replace('$', '$$')}" for code, value in field.subfields)
    return f"{field.full_tag} {content}"


def write_record(record: Record) -> str:
    return "".join(f"{write_field(field)}\n" for field in record)


def _read_field(number: int, line: str) -> Field:
    if holdings := holdings_field(line):
        return holdings
    match = _LINE.fullmatch(line)
    if not match:
        raise DamagedRecordError(
            gettext_noop("Line %(line)s is not a PICA+ field: “%(text)s”."),
            line=number,
            text=writable(line[:40]),
        )
    return Field.of(
        match[1], *[(code, value.replace("$$", "$")) for code, value in _SUBFIELD.findall(match[2])]
    )


def _detect(head: str) -> bool:
    head = head.replace("\r", "\n")
    # PICA3 text shows some fields under their PICA+ tags, so a line of PICA3 decides.
    return _FIELD_START.search(head) is not None and (
        _PICA3_START.search(head) is None or re.search(r"^[^\S\n]*002@", head, re.MULTILINE) is not None
    )


def _is_next_line(held: _Lines, paragraph: _Lines) -> bool:
    """Whether the text is double-spaced, and goes on. A wider gap ends the record."""
    (number, line), (last_number, last_line) = paragraph[0], held[-1]
    if len(paragraph) > 1 or not _FIELD_START.match(line) or not _FIELD_START.match(last_line):
        return False
    if len(held) == 1:
        return line[:4] != last_line[:4]
    return number - last_number <= held[1][0] - held[0][0]


def _records(stream: BinaryIO) -> Iterator[_Lines]:
    """An empty line ends a record, unless holdings follow or every line has one after it."""
    held: _Lines = []
    size = 0
    try:
        for paragraph in streams.paragraphs(stream):
            if not (lines := [(number, line) for number, line in paragraph if not line.startswith("#")]):
                continue
            if held and not _is_next_line(held, lines) and not all(holdings_field(line) for _, line in lines):
                yield held
                held, size = [], 0
            if held and (size := size + sum(len(line) for _, line in lines)) > streams.LARGEST_RECORD:
                raise streams.too_large()
            held += lines
    except UnreadableFileError:
        if held and size <= streams.LARGEST_RECORD:
            yield held
        raise
    if held:
        yield held


def _split(stream: BinaryIO) -> Iterator[Chunk]:
    for lines in _records(stream):
        yield from pica_plus.split_run_together(lines, RECORD_TAGS)


def parse(chunk: Chunk, _conventions: Conventions) -> Entry:
    lines: list[tuple[int, str]] = at_least_one(chunk.data)
    # A value may end in a space, but a record type cannot: then the lines were padded.
    if any(_PADDED_TYPE.fullmatch(line) for _, line in lines):
        lines = [(number, line.rstrip()) for number, line in lines]
    return entry_of(_read_field(number, line) for number, line in lines)


def _write(items: Iterable[Item], _conventions: Conventions) -> Iterator[bytes]:
    for count, item in enumerate(items):
        yield (("\n" if count else "") + write_record(item.record)).encode()


FORMAT = Format(
    "pica-plain", "PICA Plain", "text/plain; charset=utf-8", "plain", _detect, _split, parse, _write
)
