"""MARC-in-JSON. It is written a record a line, and also read as an array or indented."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, BinaryIO
from unicodedata import normalize

import orjson

from catalog.formats.base import Chunk, Conventions, DamagedRecordError, Entry, Format, Item
from catalog.formats.files import json_values
from catalog.formats.marc import mapping, reading
from catalog.formats.marc.value import DataField, MarcRecord, fused, indicator_pair
from catalog.record.messages import gettext_noop

_START = re.compile(r'"leader"\s*:\s*"|"fields"\s*:\s*\[\s*\{\s*"[0-9]{3}"')
_LEADER_KEY = re.compile(rb'"leader"\s*:')
_FIELDS_KEY = re.compile(rb'"fields"\s*:')
_INDICATORS = ("ind1", "ind2")


def _detect(head: str) -> bool:
    return head.lstrip().startswith(("{", "[")) and _START.search(head) is not None


def _split(stream: BinaryIO) -> Iterator[Chunk]:
    return json_values.objects_with(stream, "leader", "fields")


def read_record(document: Any) -> MarcRecord:
    try:
        record = MarcRecord(normalize("NFC", document["leader"]), [], [])
        for tag, content in (pair for field in document["fields"] for pair in field.items()):
            if isinstance(content, str):
                if tag == "001" and record.fields:
                    record.refuse_second_number(content)
                record.controls.append((tag, normalize("NFC", content)))
                continue
            subfields = [(c, normalize("NFC", v)) for pair in content["subfields"] for c, v in pair.items()]
            indicators = indicator_pair(*[normalize("NFC", content.get(name) or "") for name in _INDICATORS])
            record.fields.append(DataField(tag, indicators, tuple(subfields)))
    except (AttributeError, KeyError, TypeError) as error:
        raise DamagedRecordError(
            gettext_noop("A MARC-in-JSON record needs “leader” and “fields”, with text in every subfield.")
        ) from error
    return record


def _parse(chunk: Chunk, conventions: Conventions) -> Entry:
    # Of two members with one name, the parser would silently keep the last.
    for name, key in (("LDR", _LEADER_KEY), ("“fields”", _FIELDS_KEY)):
        if len(key.findall(chunk.data)) > 1:
            raise fused(name)
    return reading.entry_of(read_record(json_values.load(chunk)), conventions)


def _field_document(field: DataField) -> dict[str, Any]:
    subfields = [{code: value} for code, value in field.subfields]
    return {"ind1": field.indicator1, "ind2": field.indicator2, "subfields": subfields}


def _document(record: MarcRecord) -> dict[str, Any]:
    data = [{field.tag: _field_document(field)} for field in record.fields]
    return {"leader": record.leader, "fields": [*({tag: value} for tag, value in record.controls), *data]}


def _write(items: Iterable[Item], conventions: Conventions) -> Iterator[bytes]:
    for item in items:
        yield orjson.dumps(_document(mapping.marc_of(item, conventions)), option=orjson.OPT_APPEND_NEWLINE)


FORMAT = Format("marc-json", "MARC-in-JSON", "application/marc+json", "json", _detect, _split, _parse, _write)
