"""Files of serial documents: an array, a single object, JSON Lines or pages of an API search."""

import re
from collections.abc import Iterable, Iterator
from typing import BinaryIO

import orjson

from catalog.formats.base import Chunk, Conventions, DamagedRecordError, Entry, Format, Item
from catalog.formats.files import json_values
from catalog.formats.json.document import SHAPE, document_of, record_from
from catalog.formats.pica.pica_plus import entry_of

_START = re.compile(r'\s*(?:\[\s*)?\{\s*"|\s*\[\s*\]\s*$|\s*(?:\[\s*)+(?:"[^"\n]*"\s*[,\]]|[0-9]+\s*,)')
_MARC_MEMBER = re.compile(r'"(?:leader|ind1)"\s*:')
_PAGE = re.compile(rb'"results"\s*:')


def _detect(head: str) -> bool:
    return _START.match(head) is not None and _MARC_MEMBER.search(head) is None


def _results(page: Chunk) -> list[Chunk]:
    try:
        return [Chunk(orjson.dumps(result)) for result in json_values.load(page)["results"]]
    except (DamagedRecordError, KeyError, TypeError):
        return [page]


def _documents(stream: BinaryIO) -> Iterator[Chunk]:
    for chunk in json_values.objects(stream):
        yield from _results(chunk) if _PAGE.search(chunk.data) else [chunk]


def _split(stream: BinaryIO) -> Iterator[Chunk]:
    return json_values.unless_foreign(_documents(stream), lambda names: names - SHAPE["properties"].keys())


def _parse(chunk: Chunk, _conventions: Conventions) -> Entry:
    return entry_of(record_from(json_values.load(chunk)))


def _write(items: Iterable[Item], _conventions: Conventions) -> Iterator[bytes]:
    yield b"["
    for count, item in enumerate(items):
        yield (b",\n" if count else b"\n") + orjson.dumps(document_of(item))
    yield b"\n]\n"


FORMAT = Format("json", "JSON", "application/json", "json", _detect, _split, _parse, _write)
