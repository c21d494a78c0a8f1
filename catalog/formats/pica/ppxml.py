"""PPXML, the DNB's XML for PICA+: ``tag`` and ``subf`` elements, the title's under ``global``."""

from collections.abc import Iterable, Iterator

from catalog.formats.base import Chunk, Conventions, Entry, Format, Item
from catalog.formats.files import xml_records
from catalog.formats.files.xml_records import escape
from catalog.formats.pica.pica_plus import entry_of, field_of, some, writable
from catalog.record import Field

NAMESPACE = "http://www.oclcpica.org/xmlns/ppxml-1.0"


def _detect(head: str) -> bool:
    return xml_records.has_element(head, "subf")


def _parse(chunk: Chunk, _conventions: Conventions) -> Entry:
    return xml_records.deletion(chunk) or entry_of(
        field_of(
            field.get("id", ""),
            field.get("occ", ""),
            [(subfield.get("id", ""), xml_records.text_of(subfield)) for subfield in field],
        )
        for field in some(xml_records.element(chunk).iter("tag"))
    )


def _field_xml(field: Field) -> str:
    # The DNB writes /01 as 1.
    occurrence = field.occurrence.lstrip("0") if len(field.occurrence) == 2 else field.occurrence
    subfields = "".join(
        [f'<ppxml:subf id="{code}">{escape(writable(value))}</ppxml:subf>' for code, value in field.subfields]
    )
    return f'<ppxml:tag id="{field.tag}" occ="{occurrence}">{subfields}</ppxml:tag>\n'


def record_xml(item: Item, _conventions: Conventions) -> str:
    """One record element with its namespace, under the DNB's prefix."""
    return (
        f'<ppxml:record xmlns:ppxml="{NAMESPACE}"><ppxml:global opacflag="" status="">\n'
        f"{''.join(map(_field_xml, item.record))}</ppxml:global></ppxml:record>"
    )


def _write(items: Iterable[Item], conventions: Conventions) -> Iterator[bytes]:
    return xml_records.collection((record_xml(item, conventions) for item in items), NAMESPACE)


FORMAT = Format("ppxml", "PPXML", "application/xml", "xml", _detect, xml_records.split, _parse, _write)
