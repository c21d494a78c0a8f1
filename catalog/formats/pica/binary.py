"""Binary PICA+, with 1D after each record, and the import form, with 1E before each field on its line."""

import re
from collections.abc import Iterable, Iterator
from typing import BinaryIO

from catalog.formats.base import Chunk, Conventions, Entry, Format, Item
from catalog.formats.files import streams
from catalog.formats.pica import normalized
from catalog.formats.pica.pica_plus import entry_of

# The import form also writes its separator as a quoted line.
_COMMENT = re.compile(rb"^(?:#.*|'$)", re.MULTILINE)
_FIELD_ON_ITS_LINE = re.compile(r"(?:^|[\r\n])\x1e[^\x1e\r\n]*(?:[\r\n]|$)")
# Without the look-behind, each line break of a long run would start a new scan of it.
_FIELD_END = re.compile(r"(?:(?<!\n)\n+)?\x1e\n*")


def _detect(head: str) -> bool:
    return normalized.has_field(head) and ("\x1d" in head or bool(_FIELD_ON_ITS_LINE.search(head)))


def _split(stream: BinaryIO) -> Iterator[Chunk]:
    for count, piece in enumerate(streams.pieces(streams.with_line_feeds(stream), b"\x1d")):
        data = _COMMENT.sub(b"", piece).strip(b"\n\x1a")
        # Free text may stand before the first record.
        if data.strip() and (count or b"\x1f" in data):
            yield Chunk(data)


def _parse(chunk: Chunk, _conventions: Conventions) -> Entry:
    text = streams.decode(chunk.data).lstrip("\ufeff")
    if all(line.startswith("\x1e") and line.count("\x1e") == 1 for line in text.split("\n") if line.strip()):
        text = "".join(f"{line[1:]}\x1e" for line in text.split("\n") if line[1:].strip())
    return entry_of(normalized.read_fields(_FIELD_END.sub("\x1e", text)))


def _write(items: Iterable[Item], _conventions: Conventions) -> Iterator[bytes]:
    for item in items:
        yield f"{normalized.write_record(item)}\x1d".encode()


FORMAT = Format(
    "pica-binary", "PICA Binary", "application/octet-stream", "bin", _detect, _split, _parse, _write
)
