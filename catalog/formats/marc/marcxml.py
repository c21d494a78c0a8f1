"""MARCXML, alone or inside an SRU or OAI-PMH response."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from unicodedata import normalize

from lxml import etree

from catalog.formats.base import Chunk, Conventions, Entry, Format, Item
from catalog.formats.files import xml_records
from catalog.formats.files.xml_records import escape, quote
from catalog.formats.marc import mapping, reading
from catalog.formats.marc.value import MarcRecord, data_field, fused, indicator_pair

NAMESPACE = "http://www.loc.gov/MARC21/slim"

_TAG = re.compile(r"""field\s[^<>]*?tag\s*=\s*(?:["']|&quot;)([0-9]{3})["'&]""")
_TYPES = {"z": "Authority"} | dict.fromkeys("uvxy", "Holdings")


def _detect(head: str) -> bool:
    if not xml_records.has_element(head, "record|collection"):
        return False
    # A harvest may start with many deletions, and a collection may be empty.
    return bool(_TAG.search(head) or re.search(r"MARC21/slim|(?i:metadataPrefix=.marc)", head))


def _text(node: etree._Element) -> str:
    return normalize("NFC", xml_records.text_of(node))


def read_record(element: etree._Element) -> MarcRecord:
    record = MarcRecord("", [], [])
    for node in element:
        if node.tag == "datafield":
            subfields = tuple(
                [
                    (one.get("code", ""), _text(one) if len(one) else normalize("NFC", one.text or ""))
                    for one in node
                ]
            )
            indicators = indicator_pair(node.get("ind1"), node.get("ind2"))
            record.fields.append(data_field((node.get("tag", ""), indicators, subfields)))
        elif node.tag == "controlfield":
            if (tag := node.get("tag", "")) == "001" and record.fields:
                record.refuse_second_number(_text(node))
            record.controls.append((tag, _text(node)))
        elif node.tag == "leader":
            if record.leader and (record.fields or record.controls):
                raise fused("LDR")
            record = record._replace(leader=_text(node).strip("\n\t"))
    return record


def _parse(chunk: Chunk, conventions: Conventions) -> Entry:
    return xml_records.deletion(chunk) or reading.entry_of(
        read_record(xml_records.element(chunk)), conventions
    )


@lru_cache(maxsize=2_000)
def _start_tag(tag: str, indicators: str) -> str:
    return f'<datafield tag="{tag}" ind1={quote(indicators[0])} ind2={quote(indicators[1])}>'


def record_xml(item: Item, conventions: Conventions) -> str:
    """One record element with its namespace."""
    leader, controls, fields = mapping.marc_of(item, conventions)
    parts = [
        f'<record xmlns="{NAMESPACE}" type="{_TYPES.get(leader[6], "Bibliographic")}">\n'
        f"<leader>{escape(leader)}</leader>\n"
    ]
    for tag, value in controls:
        parts.append(f'<controlfield tag="{tag}">{escape(value)}</controlfield>\n')
    for tag, indicators, subfields in fields:
        parts.append(_start_tag(tag, indicators))
        for code, value in subfields:
            parts.append(f'<subfield code="{code}">{escape(value)}</subfield>')
        parts.append("</datafield>\n")
    parts.append("</record>")
    return "".join(parts)


def _write(items: Iterable[Item], conventions: Conventions) -> Iterator[bytes]:
    return xml_records.collection((record_xml(item, conventions) for item in items), NAMESPACE)


FORMAT = Format(
    "marcxml", "MARCXML", "application/marcxml+xml", "xml", _detect, xml_records.split, _parse, _write
)
