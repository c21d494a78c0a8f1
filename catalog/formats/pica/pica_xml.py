"""PICA+ in XML: PICA/XML, as the GBV and K10plus deliver it, and the DNB's PPXML."""

import re
from collections.abc import Callable, Iterable, Iterator

from catalog.formats.base import Chunk, Conventions, Entry, Format, Item
from catalog.formats.files import xml_records
from catalog.formats.files.xml_records import escape
from catalog.formats.pica.pica_plus import at_least_one, entry_of, field_of, writable
from catalog.record import Field
from catalog.record.value import TAG_PATTERN

NAMESPACE = "info:srw/schema/5/picaXML-v1.0"
PPXML_NAMESPACE = "http://www.oclcpica.org/xmlns/ppxml-1.0"

# MARCXML has the same elements, with tags of three characters.
_FIELD = re.compile(rf"""datafield\s[^<>]*?tag\s*=\s*(?:["']|&quot;){TAG_PATTERN}""")


def _parser(element: str, *, tag: str, occurrence: str, code: str) -> Callable[[Chunk, Conventions], Entry]:
    """A parser for the given names of a field's element and of the attributes."""

    def parse(chunk: Chunk, _conventions: Conventions) -> Entry:
        return xml_records.deletion(chunk) or entry_of(
            field_of(
                field.get(tag, ""),
                field.get(occurrence, ""),
                [(subfield.get(code, ""), xml_records.text_of(subfield)) for subfield in field],
            )
            for field in at_least_one(xml_records.element(chunk).iter(element))
        )

    return parse


def _writer(
    write_record: Callable[[Item, Conventions], str], namespace: str
) -> Callable[[Iterable[Item], Conventions], Iterator[bytes]]:
    return lambda items, conventions: xml_records.collection(
        (write_record(item, conventions) for item in items), namespace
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


def _field_ppxml(field: Field) -> str:
    # The DNB writes /01 as 1.
    occurrence = field.occurrence.lstrip("0") if len(field.occurrence) == 2 else field.occurrence
    subfields = "".join(
        [f'<ppxml:subf id="{code}">{escape(writable(value))}</ppxml:subf>' for code, value in field.subfields]
    )
    return f'<ppxml:tag id="{field.tag}" occ="{occurrence}">{subfields}</ppxml:tag>\n'


def record_ppxml(item: Item, _conventions: Conventions) -> str:
    """One record element with its namespace, under the DNB's prefix."""
    return (
        f'<ppxml:record xmlns:ppxml="{PPXML_NAMESPACE}"><ppxml:global opacflag="" status="">\n'
        f"{''.join(map(_field_ppxml, item.record))}</ppxml:global></ppxml:record>"
    )


FORMAT = Format(
    "pica-xml",
    "PICA/XML",
    "application/xml",
    "xml",
    detect=lambda head: xml_records.has_element(head, "record") and _FIELD.search(head) is not None,
    split=xml_records.split,
    parse=_parser("datafield", tag="tag", occurrence="occurrence", code="code"),
    write=_writer(record_xml, NAMESPACE),
)
PPXML = Format(
    "ppxml",
    "PPXML",
    "application/xml",
    "xml",
    detect=lambda head: xml_records.has_element(head, "subf"),
    split=xml_records.split,
    parse=_parser("tag", tag="id", occurrence="occ", code="id"),
    write=_writer(record_ppxml, PPXML_NAMESPACE),
)
