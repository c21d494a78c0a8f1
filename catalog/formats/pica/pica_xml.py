"""PICA/XML: ``datafield`` and ``subfield`` elements, as the GBV and K10plus deliver them."""

import re
from collections.abc import Iterable, Iterator

from catalog.formats.base import Chunk, Conventions, Entry, Format, Item
from catalog.formats.files import xml_records
from catalog.formats.files.xml_records import escape
from catalog.formats.pica.pica_plus import entry_of, field_of, some, writable
from catalog.record import Field
from catalog.record.value import TAG_PATTERN

NAMESPACE = "info:srw/schema/5/picaXML-v1.0"

# MARCXML has the same elements, with tags of three characters.
_FIELD = re.compile(rf"""datafield\s[^<>]*?tag\s*=\s*(?:["']|&quot;){TAG_PATTERN}""")


def _detect(head: str) -> bool:
    return xml_records.has_element(head, "record") and _FIELD.search(head) is not None


def _parse(chunk: Chunk, _conventions: Conventions) -> Entry:
    return xml_records.deletion(chunk) or entry_of(
        field_of(
            field.get("tag", ""),
            field.get("occurrence", ""),
            [(subfield.get("code", ""), xml_records.text_of(subfield)) for subfield in field],
        )
        for field in some(xml_records.element(chunk).iter("datafield"))
    )


def _field_xml(field: Field) -> str:
    occurrence = f' occurrence="{field.occurrence}"' if field.occurrence else ""
    subfields = "".join(
        [f'<subfield code="{code}">{escape(writable(value))}</subfield>' for code, value in field.subfields]
    )
    return f'<datafield tag="{field.tag}"{occurrence}>{subfields}</datafield>\n'


def record_xml(item: Item, _conventions: Conventions) -> str:
    """One record element with its namespace."""
    return f'<record xmlns="{NAMESPACE}">\n{"".join(map(_field_xml, item.record))}</record>'


def _write(items: Iterable[Item], conventions: Conventions) -> Iterator[bytes]:
    return xml_records.collection((record_xml(item, conventions) for item in items), NAMESPACE)


FORMAT = Format("pica-xml", "PICA/XML", "application/xml", "xml", _detect, xml_records.split, _parse, _write)
