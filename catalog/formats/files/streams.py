"""Byte streams: undoing gzip, decoding text, and cutting it into lines, all within size limits."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Any, BinaryIO, cast

from catalog.formats.base import Chunk, UnreadableFileError
from catalog.record.messages import gettext_noop

BLOCK = 1 << 16
#: A ZDB record with the holdings of a thousand libraries has about 1 MB.
LARGEST_RECORD = 16 << 20
#: A spreadsheet saved with all its empty rows has half as many.
MOST_EMPTY_LINES = 2_000_000
DEEPEST_NESTING = 256
#: How often a file may be packed. XLSX does not count.
MOST_LAYERS = 4
#: Real records shrink to about a tenth, in XML to a thirtieth. Small files are not measured.
LARGEST_RATIO = 300
_SMALL_FILE = 32 << 20

# In UTF-8 this would be a letter of the N'Ko script in the middle of a Latin word.
_SHARP_S = re.compile(rb"(?<=[A-Za-z\xe4\xf6\xfc])\xdf(?=[\x80-\xbf])")
_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    failed = cast(UnicodeDecodeError, error)
    return bytes(failed.object[failed.start : failed.end]).decode("cp1252", "replace"), failed.end


codecs.register_error("keytitle-windows-1252", _as_windows_1252)


def decode(data: bytes) -> str:
    """UTF-8, with any byte that is not UTF-8 taken as Windows-1252. That reads both, and mixtures.

    Some Windows-1252 passes for UTF-8, such as a letter with an accent before a quotation mark.
    """
    if b"\xdf" in data:
        data = _SHARP_S.sub("ß".encode(), data)
    try:
        return data.decode()
    except UnicodeDecodeError:
        valid = data.decode(errors="ignore")
    stray = len(data) - len(valid.encode())
    if stray > len(valid) - len(valid.encode("ascii", "ignore")):
        return data.replace("ß".encode(), b"\xdf").decode("cp1252", "replace")
    return data.decode("utf-8", "keytitle-windows-1252")


class _Blocks(io.RawIOBase):
    def __init__(self, blocks: Iterable[bytes]) -> None:
        self._blocks, self._rest = iter(blocks), memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while not self._rest:
            if (block := next(self._blocks, None)) is None:
                return 0
            self._rest = memoryview(block)
        size = min(len(buffer), len(self._rest))
        buffer[:size], self._rest = self._rest[:size], self._rest[size:]
        return size


def from_blocks(source: Iterable[bytes]) -> BinaryIO:
    return cast(BinaryIO, io.BufferedReader(_Blocks(source), BLOCK))


def blocks(stream: BinaryIO) -> Iterator[bytes]:
    # read1 hands over what has arrived, so what precedes a fault in the stream is not lost with it.
    read = getattr(stream, "read1", stream.read)
    return iter(lambda: read(BLOCK), b"")


def _then_raise(error: Exception) -> Iterator[bytes]:
    yield b""
    raise error


def peek(stream: BinaryIO) -> tuple[bytes, BinaryIO]:
    """The start of a stream, and the whole stream again. It need not be seekable."""
    head, rest = b"", blocks(stream)
    try:
        while len(head) < BLOCK and (block := next(rest, b"")):
            head += block
    except UnreadableFileError as error:
        if not head:
            raise
        rest = _then_raise(error)
    return head, from_blocks(chain([head], rest))


class UnpackLimit:
    """Refuses a zip bomb, by comparing the bytes unpacked from a file with the bytes read from it."""

    def __init__(self) -> None:
        self._read = self._unpacked = 0

    def reading(self, stream: BinaryIO) -> BinaryIO:
        return from_blocks(map(self._count, blocks(stream)))

    def _count(self, block: bytes) -> bytes:
        self._read += len(block)
        return block

    def unpacked(self, size: int) -> None:
        self._unpacked += size
        if self._unpacked > max(_SMALL_FILE, LARGEST_RATIO * self._read):
            raise UnreadableFileError(
                gettext_noop("The file unpacks to more than %(ratio)s times its size."), ratio=LARGEST_RATIO
            )


def deeper(layers: int) -> int:
    if layers >= MOST_LAYERS:
        raise UnreadableFileError(
            gettext_noop("The file is packed more than %(most)s times."), most=MOST_LAYERS
        )
    return layers + 1


def _gunzipped(stream: BinaryIO, limit: UnpackLimit) -> Iterator[bytes]:
    try:
        for block in blocks(cast(BinaryIO, gzip.GzipFile(fileobj=stream))):
            limit.unpacked(len(block))
            yield block
    except (EOFError, OSError, zlib.error) as error:
        raise UnreadableFileError(gettext_noop("The gzip file is cut off or damaged.")) from error


def _wide_encoding(head: bytes) -> str | None:
    for bom, encoding in _BOMS:
        if head.startswith(bom):
            return encoding
    sample = head[:200]
    for encoding, high_bytes in (("utf-16-le", sample[1::2]), ("utf-16-be", sample[::2])):
        if len(sample) > 3 and high_bytes.count(0) > 0.7 * len(high_bytes) > sample.count(0) / 2:
            return encoding
    return None


def gunzip(stream: BinaryIO, limit: UnpackLimit, layers: int) -> tuple[bytes, BinaryIO, int]:
    """The start and the whole of the content, and how many layers of packing are now undone."""
    head, stream = peek(stream)
    while head.startswith(b"\x1f\x8b"):
        layers = deeper(layers)
        head, stream = peek(from_blocks(_gunzipped(stream, limit)))
    return head, stream, layers


def unpack(stream: BinaryIO) -> tuple[bytes, BinaryIO]:
    """Undo gzip. Returns the start and the whole of the content."""
    limit = UnpackLimit()
    return gunzip(limit.reading(stream), limit, 0)[:2]


def as_text(head: bytes, stream: BinaryIO) -> tuple[bytes, BinaryIO]:
    """Undo UTF-16 and a byte-order mark."""
    if encoding := _wide_encoding(head):
        texts = codecs.iterdecode(blocks(stream), encoding, "replace")
        head, stream = peek(from_blocks(text.encode() for text in texts))
    while head.startswith(codecs.BOM_UTF8):
        stream.read(len(codecs.BOM_UTF8))
        head = head.removeprefix(codecs.BOM_UTF8)
    return head, stream


def too_large() -> UnreadableFileError:
    return UnreadableFileError(
        gettext_noop("A record is larger than %(megabytes)s MB."), megabytes=LARGEST_RECORD >> 20
    )


def pieces(source: Iterable[bytes], separator: bytes) -> Iterator[bytes]:
    """What stands between separators, and after the last one."""
    rest, empty = b"", 0
    for block in source:
        *complete, rest = (rest + block).split(separator)
        empty = 0 if block.strip(b" \t\r\n" + separator) else empty + len(complete)
        if empty > MOST_EMPTY_LINES:
            raise UnreadableFileError(
                gettext_noop("The file has more than two million empty lines in a row.")
            )
        yield from complete
        if len(rest) > LARGEST_RECORD:
            raise too_large()
    if rest:
        yield rest


def scanned(
    source: Iterable[bytes], scan: Callable[[bytes, bool], tuple[list[Chunk], int]]
) -> Iterator[Chunk]:
    """The chunks that ``scan(buffer, is_last)`` finds. It returns how far it got, and gets the rest again."""
    buffer, enough = bytearray(), 0
    fault = None
    try:
        for block in source:
            buffer += block
            # Waiting until the rest has doubled keeps a long record from being scanned once a block.
            if len(buffer) > min(enough, LARGEST_RECORD):
                chunks, done = scan(bytes(buffer), False)
                yield from chunks
                del buffer[:done]
                enough = 2 * len(buffer)
                if len(buffer) > LARGEST_RECORD:
                    raise too_large()
    except UnreadableFileError as error:
        fault = error
    yield from scan(bytes(buffer), fault is None)[0]
    if fault:
        raise fault


def with_line_feeds(stream: BinaryIO) -> Iterator[bytes]:
    held = b""
    for block in blocks(stream):
        # A line end may be split between two blocks.
        whole = (held + block).rstrip(b"\r")
        held = (held + block)[len(whole) :][:BLOCK]
        if b"\r" in whole:
            whole = whole.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        yield whole


def lines(stream: BinaryIO) -> Iterator[bytes]:
    """Lines without their ends, whether those are LF, CRLF or CR."""
    return pieces(with_line_feeds(stream), b"\n")


def paragraphs(stream: BinaryIO) -> Iterator[list[tuple[int, str]]]:
    """Runs of numbered, decoded lines between empty ones."""
    paragraph: list[tuple[int, str]] = []
    size = 0
    for number, raw in enumerate(lines(stream), 1):
        # Files that were joined have byte-order marks inside, and DOS ended a file with 1A.
        line = decode(raw).lstrip("\ufeff\x1a")
        if line.strip():
            paragraph.append((number, line))
            size += len(raw)
            if size > LARGEST_RECORD:
                raise too_large()
        elif paragraph:
            yield paragraph
            paragraph, size = [], 0
    if paragraph:
        yield paragraph
