"""Records in JSON, one at a time: JSON Lines, one array, or values that are indented or joined.

Brackets outside strings are counted, so that a damaged record does not take the others with it.
"""

import re
from collections.abc import Callable, Iterator, Set
from contextlib import suppress
from typing import Any, BinaryIO

import orjson

from catalog.formats.base import Chunk, DamagedRecordError, UnreadableFileError
from catalog.formats.files import streams
from catalog.record.messages import gettext_noop

_STRING = rb'"(?:[^"\\\n]++|\\.)*+"'
_UP_TO_BRACE = re.compile(rb'(?:[^"{}]++|%s)*+' % _STRING)
_UP_TO_BRACKET = re.compile(rb'(?:[^"\[\]]++|%s|\[(?:[^"\[\]]++|%s)*+\])*+' % (_STRING, _STRING))
_ROWS = re.compile(rb'\[\s*+\[\s*+"')
_WHOLE_LINE = re.compile(rb"\{.*\}[ \t]*+\n\s*+\{")
_BETWEEN = b" \t\r\n[],\x1a\x1e\xef\xbb\xbf"
#: A file is another system's if more than nine in ten of its first values are.
_SAMPLE, _FOREIGN_PER_OWN = 100, 9

#: From the text, an opening bracket's place and the depth: the new depth, and whether a record starts.
_Opening = Callable[[bytes, int, int], tuple[int, bool]]


def _object_opens(buffer: bytes, at: int, depth: int) -> tuple[int, bool]:
    before = at - 1
    while depth and buffer[before] in b" \t\n":
        before -= 1
    # An object where no value can stand begins the next record: this one was cut off.
    if not depth or buffer[before] not in b"[,:":
        return 1, True
    # So does one at the start of a line, unless it goes on with a list of objects.
    in_list = buffer[before] in b"[" or buffer[before - 1] in b"}"
    if buffer[at - 1] in b"\n" and (_WHOLE_LINE.match(buffer, at) or not in_list):
        return 1, True
    return depth + 1, False


def _array_opens(buffer: bytes, at: int, depth: int) -> tuple[int, bool]:
    return (1, True) if _ROWS.match(buffer, at) else (depth + bool(depth), False)


class _Scanner:
    def __init__(self, skip: re.Pattern[bytes], opens: _Opening) -> None:
        self._skip, self._opens, self._line = skip, opens, 1

    def _ends(self, buffer: bytes) -> Iterator[int]:
        """Where records, and whatever stands between them, end."""
        at = depth = 0
        while (at := self._skip.match(buffer, at).end()) < len(buffer):  # type: ignore[union-attr]
            if buffer[at] in b'"':
                # The string goes on in the next block, or its line was cut off.
                if (at := buffer.find(b"\n", at)) < 0:
                    return
                depth = 0
                yield at
            elif buffer[at] in b"{[":
                depth, starts = self._opens(buffer, at, depth)
                if starts:
                    yield at
                elif depth > streams.DEEPEST_NESTING:
                    raise UnreadableFileError(
                        gettext_noop("A record is nested more than %(levels)s levels deep."),
                        levels=streams.DEEPEST_NESTING,
                    )
            elif (depth := max(depth - 1, 0)) == 0:
                yield at + 1
            at += 1

    def scan(self, buffer: bytes, last: bool) -> tuple[list[Chunk], int]:
        chunks, start = [], 0
        for end in [*self._ends(buffer), *([len(buffer)] if last else [])]:
            text, start = buffer[start:end], end
            if text.strip(_BETWEEN):
                chunks.append(Chunk(text, self._line + text.count(b"\n", 0, len(text) - len(text.lstrip()))))
            self._line += text.count(b"\n")
        return chunks, start


def objects(stream: BinaryIO) -> Iterator[Chunk]:
    """Each outermost object as bytes, and any other text between them."""
    return streams.scanned(streams.with_line_feeds(stream), _Scanner(_UP_TO_BRACE, _object_opens).scan)


def arrays(stream: BinaryIO) -> Iterator[Chunk]:
    """Each array of flat arrays as bytes, and any other text between them."""
    return streams.scanned(streams.with_line_feeds(stream), _Scanner(_UP_TO_BRACKET, _array_opens).scan)


def load(chunk: Chunk) -> Any:
    """A chunk's value. Raises ``DamagedRecordError``."""
    try:
        return orjson.loads(streams.decode(chunk.data))
    except orjson.JSONDecodeError as error:
        raise DamagedRecordError(
            gettext_noop("This is not valid JSON: %(cause)s."), cause=error.msg
        ) from error


def _foreign(names: Set[str]) -> UnreadableFileError:
    if not names:
        return UnreadableFileError(
            gettext_noop("The file is JSON of another system: its values are no records.")
        )
    shown = ["".join(filter(str.isprintable, name[:40])) for name in sorted(names)[:8]]
    return UnreadableFileError(
        gettext_noop(
            "The file is JSON of another system, with unknown members such as %(members)s. "
            "Keytitle reads its own JSON, PICA JSON and MARC-in-JSON."
        ),
        members=", ".join(shown),
    )


def unless_foreign(chunks: Iterator[Chunk], unknown: Callable[[Set[str]], Set[str]]) -> Iterator[Chunk]:
    """The chunks, or one refusal before the first. ``unknown`` picks an object's foreign members."""
    held: list[Chunk] = []
    names: set[str] = set()
    own = foreign = size = 0
    fault = None
    try:
        for chunk in chunks:
            held.append(chunk)
            size += len(chunk.data)
            with suppress(DamagedRecordError):
                value = load(chunk)
                found = unknown(value.keys()) if isinstance(value, dict) else None
                names.update(found or ())
                if found or found is None:
                    foreign += 1
                else:
                    own += 1
            if len(held) == _SAMPLE or own * _FOREIGN_PER_OWN >= _SAMPLE or size > streams.LARGEST_RECORD:
                break
    except UnreadableFileError as error:
        fault = error
    if foreign > own * _FOREIGN_PER_OWN:
        raise _foreign(names)
    yield from held
    if fault:
        raise fault
    yield from chunks


def objects_with(stream: BinaryIO, *members: str) -> Iterator[Chunk]:
    """Like ``objects``, for a format whose records have these members."""
    return unless_foreign(objects(stream), lambda names: names if names.isdisjoint(members) else set())
