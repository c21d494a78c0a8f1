"""Files of serial documents: an array, a single object, JSON Lines or pages of an API search."""

import re
from collections.abc import Iterable, Iterator
from typing import BinaryIO

import orjson

from catalog.formats import streams
from catalog.formats.base import Chunk, Conventions, DamagedRecordError, Entry, Format, Item
from catalog.formats.pica_plus import entry_of
from catalog.formats.serial_json.document import document_of, record_from
from catalog.record.messages import Message, gettext_noop

_START = re.compile(r'\s*(?:\[\s*)?\{\s*"|\s*\[\s*\]\s*$')
_MARC_MEMBER = re.compile(r'"(?:leader|ind1)"\s*:')
_UP_TO_BRACE = re.compile(rb'(?:[^"{}]++|"(?:[^"\\\n]++|\\.)*+")*+')
_PAGE = re.compile(rb'"results"\s*:')
_BETWEEN = b" \t\r\n[],\xef\xbb\xbf"
_NOT_JSON = gettext_noop("This is not valid JSON: %(cause)s.")


def _detect(head: str) -> bool:
    return _START.match(head) is not None and _MARC_MEMBER.search(head) is None


def _objects(stream: BinaryIO) -> Iterator[bytes]:
    """Each outermost object, and any other text between them, found by counting braces outside strings."""
    buffer, at, depth = b"", 0, 0
    for block in streams.blocks(stream):
        buffer += block
        start = 0
        while (at := _UP_TO_BRACE.match(buffer, at).end()) < len(buffer):  # type: ignore[union-attr]
            mark = buffer[at : at + 1]
            if mark == b'"':
                # The string goes on in the next block, or its line was cut off.
                if (line_end := buffer.find(b"\n", at)) < 0:
                    break
                yield buffer[start:line_end]
                start, at, depth = line_end, line_end, 0
                continue
            if mark == b"{":
                # An object where no value can stand begins the next record: this one was cut off.
                if not depth or buffer[start:at].rstrip()[-1:] not in (b"[", b",", b":"):
                    yield buffer[start:at]
                    start, depth = at, 0
                depth += 1
            elif (depth := max(depth - 1, 0)) == 0:
                yield buffer[start : at + 1]
                start = at + 1
            at += 1
        buffer, at = buffer[start:], at - start
        if len(buffer) > streams.LARGEST_RECORD:
            raise streams.too_large()
    yield buffer


def _results(text: bytes) -> Iterator[Chunk]:
    try:
        results = orjson.loads(streams.decode(text))["results"]
        yield from [Chunk(orjson.dumps(result)) for result in results]
    except orjson.JSONDecodeError as error:
        yield Chunk(None, damage=Message(_NOT_JSON, {"cause": error.msg}))
    except (KeyError, TypeError):
        yield Chunk(text)


def _split(stream: BinaryIO) -> Iterator[Chunk]:
    for text in _objects(stream):
        if _PAGE.search(text):
            yield from _results(text)
        elif text.strip(_BETWEEN):
            yield Chunk(text)


def _parse(chunk: Chunk, _conventions: Conventions) -> Entry:
    try:
        document = orjson.loads(streams.decode(chunk.data))
    except orjson.JSONDecodeError as error:
        raise DamagedRecordError(_NOT_JSON, cause=error.msg) from error
    return entry_of(record_from(document))


def _write(items: Iterable[Item], _conventions: Conventions) -> Iterator[bytes]:
    yield b"["
    for count, item in enumerate(items):
        yield (b",\n" if count else b"\n") + orjson.dumps(document_of(item))
    yield b"\n]\n"


FORMAT = Format("json", "JSON", "application/json", "json", _detect, _split, _parse, _write)
