"""PICA JSON: ``[["003@",null,"0","12345X"]]``, a record a line."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import BinaryIO, cast

import orjson

from catalog.formats.base import Chunk, Conventions, DamagedRecordError, Entry, Format, Item
from catalog.formats.files import json_values, streams
from catalog.formats.pica.pica_plus import at_least_one, entry_of, field_of
from catalog.record import Field, Record
from catalog.record.messages import gettext_noop
from catalog.record.value import TAG_PATTERN

# Catmandu wraps the fields in an object: {"_id": "12345X", "record": [...]}.
_START = re.compile(rf'[\s\[]*?(?:\{{[^\[\]{{}}]*"record"\s*:\s*)?\[\s*\[\s*"{TAG_PATTERN}"')


def _split(stream: BinaryIO) -> Iterator[Chunk]:
    head, stream = streams.peek(stream)
    wrapped = head.lstrip(b" \t\r\n[").startswith(b"{")
    return json_values.objects_with(stream, "record") if wrapped else json_values.arrays(stream)


def _field(value: object) -> Field:
    match value:
        case [str(tag), None | str() as occurrence, *rest] if len(rest) % 2 == 0 and all(
            isinstance(text, str) for text in rest
        ):
            texts = cast(list[str], rest)
            return field_of(tag, occurrence or "", zip(texts[::2], texts[1::2], strict=True))
    raise DamagedRecordError(
        gettext_noop("%(text)s is not a tag, an occurrence and pairs of code and text."), text=str(value)[:60]
    )


def _parse(chunk: Chunk, _conventions: Conventions) -> Entry:
    value = json_values.load(chunk)
    fields = value.get("record") if isinstance(value, dict) else value
    return entry_of(map(_field, at_least_one(fields if isinstance(fields, list) else [])))


def field_lists(record: Record) -> list[list[str | None]]:
    return [[field.tag, field.occurrence or None, *chain(*field.subfields)] for field in record]


def _write(items: Iterable[Item], _conventions: Conventions) -> Iterator[bytes]:
    for item in items:
        yield orjson.dumps(field_lists(item.record), option=orjson.OPT_APPEND_NEWLINE)


FORMAT = Format(
    "pica-json",
    "PICA JSON",
    "application/x-ndjson",
    "ndjson",
    detect=lambda head: _START.match(head) is not None,
    split=_split,
    parse=_parse,
    write=_write,
)
