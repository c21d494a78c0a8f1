"""A record as PICA3, PICA+, MARC 21 or JSON, to be read on a page."""

from collections.abc import Callable
from typing import NamedTuple

import orjson

from catalog.formats.base import Item
from catalog.formats.json import document_of
from catalog.formats.marc.mapping import marc_of
from catalog.formats.pica import pica3, plain
from catalog.record import Record
from catalog.transfer.options import configured

#: A tag, and what follows it.
Line = tuple[str, str]


def pica3_lines(record: Record) -> list[Line]:
    return [pica3.write_field(field).partition(" ")[::2] for field in pica3.in_pica3_order(record)]


def _pica_plus(item: Item) -> list[Line]:
    return [plain.write_field(field).partition(" ")[::2] for field in item.record]


def _marc(item: Item) -> list[Line]:
    leader, controls, fields = marc_of(item, configured())
    data = [
        (tag, " ".join([indicators.replace(" ", "#"), *(f"${code} {value}" for code, value in subfields)]))
        for tag, indicators, subfields in fields
    ]
    return [("LDR", leader), *controls, *data]


def _json(item: Item) -> list[Line]:
    text = orjson.dumps(document_of(item), option=orjson.OPT_INDENT_2).decode()
    return [("", line) for line in text.split("\n")]


class Source(NamedTuple):
    label: str
    lines: Callable[[Item], list[Line]]
    #: The formats that are offered for download.
    formats: tuple[str, ...]


SOURCES = {
    "pica3": Source("PICA3", lambda item: pica3_lines(item.record), ("pica3",)),
    "pica-plus": Source("PICA+", _pica_plus, ("pica-plain", "pica-normalized", "pica-xml", "pica-json")),
    "marc": Source("MARC 21", _marc, ("marc", "marcxml", "marc-json")),
    "json": Source("JSON", _json, ("json",)),
}
