"""MARCXML, alone or inside an SRU or OAI-PMH response."""

import re
from collections.abc import Iterable, Iterator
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


def record_xml(item: Item, conventions: Conventions) -> str:
    """One record element with its namespace."""
    record = mapping.marc_of(item, conventions)
    lines = [
        f'<record xmlns="{NAMESPACE}" type="{_TYPES.get(record.leader[6], "Bibliographic")}">',
        f"<leader>{escape(record.leader)}</leader>",
        *(f'<controlfield tag="{tag}">{escape(value)}</controlfield>' for tag, value in record.controls),
    ]
    for field in record.fields:
        indicators = f"ind1={quote(field.indicator1)} ind2={quote(field.indicator2)}"
        content = "".join(
            [f'<subfield code="{code}">{escape(value)}</subfield>' for code, value in field.subfields]
        )
        lines.append(f'<datafield tag="{field.tag}" {indicators}>{content}</datafield>')
    return "\n".join([*lines, "</record>"])


def _write(items: Iterable[Item], conventions: Conventions) -> Iterator[bytes]:
    return xml_records.collection((record_xml(item, conventions) for item in items), NAMESPACE)


FORMAT = Format(
    "marcxml", "MARCXML", "application/marcxml+xml", "xml", _detect, xml_records.split, _parse, _write
)
