"""Downloads of the cataloguing client WinIBW: a ``SET:`` line, then the record in PICA+ or PICA3."""

import re
from collections.abc import Iterator
from typing import BinaryIO

from catalog.formats.base import Chunk, Conventions, Entry, Format
from catalog.formats.files import streams
from catalog.formats.pica import pica3, plain
from catalog.formats.pica.pica3.records import FIRST_OF_A_COPY
from catalog.formats.pica.pica_plus import in_zdb_spelling
from catalog.record import identifiers
from catalog.record.value import TAG_PATTERN

_START = re.compile(rf"(?:^|\r)(?:SET: .*\bTTL:|{TAG_PATTERN}(?:/[0-9]{{2,3}})? ƒ)", re.MULTILINE)
_CLIENT_LINE = re.compile(r"\s*(?:(?:SET|Eingabe|Warnung): |\[[^\]]*\]|$)")
_RECORD_NUMBER = re.compile(r"SET: .*\b(?:PPN|IDN): *([0-9]+[Xx]?)")
_PICA3 = re.compile(r"\s*[0-9]{4}\s")


def _split(stream: BinaryIO) -> Iterator[Chunk]:
    """Empty lines end a record only in text that was copied from the screen, without ``SET:`` lines."""
    lines: list[bytes] = []
    first = size = 0
    for number, raw in enumerate(streams.lines(stream), 1):
        line = raw.removeprefix(b"\xef\xbb\xbf").strip(b"\x1a")
        if lines and (line.startswith(b"SET: ") or not (line.strip() or lines[0].startswith(b"SET: "))):
            if len(lines) > 1 or not lines[0].startswith(b"Eingabe: "):
                yield Chunk(b"\n".join(lines), first)
            lines, size = [], 0
        if lines or line.strip():
            first = first if lines else number
            lines.append(line)
            size += len(line) + 1
            if size > streams.LARGEST_RECORD:
                raise streams.too_large()
    if lines:
        yield Chunk(b"\n".join(lines), first)


def _with_dollars(line: str) -> str:
    return line.replace("$", "$$").replace("ƒ", "$") if "ƒ" in line else line


def _from_pica3(chunk: Chunk, lines: list[tuple[int, str]], heading: str, conventions: Conventions) -> Entry:
    end = next((at for at, (_, line) in enumerate(lines) if FIRST_OF_A_COPY.match(line)), len(lines))
    if any(line.startswith("0500 ") for _, line in lines[end:]):
        # Another record follows, and must not pass for holdings.
        end = len(lines)
    entry = pica3.parse(chunk._replace(data=lines[:end]), conventions)
    entry.holdings += len(lines) - end
    if entry.record:
        number = _RECORD_NUMBER.match(heading)
        if number and not identifiers.record_number(entry.record):
            entry.record = identifiers.with_record_number(entry.record, number[1])
        entry.record = in_zdb_spelling(entry.record)
    return entry


def _parse(chunk: Chunk, conventions: Conventions) -> Entry:
    # In Windows-1252, “ß” before “ƒ” would pass for one character of UTF-8.
    text = chunk.data.decode("cp1252", "replace") if b" \x83" in chunk.data else streams.decode(chunk.data)
    numbered = enumerate(text.split("\n"), chunk.line or 1)
    lines = [(number, _with_dollars(line)) for number, line in numbered if not _CLIENT_LINE.match(line)]
    if any(_PICA3.match(line) for _, line in lines[:3]):
        return _from_pica3(chunk, lines, text, conventions)
    return plain.parse(chunk._replace(data=lines), conventions)


FORMAT = Format(
    "winibw",
    "WinIBW download",
    "text/plain; charset=utf-8",
    "txt",
    detect=lambda head: _START.search(head) is not None,
    split=_split,
    parse=_parse,
)
