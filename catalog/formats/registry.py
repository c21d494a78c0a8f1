"""The formats by name."""

from catalog.formats import json, tables
from catalog.formats.base import Format
from catalog.formats.marc import iso2709, marc_json, marcmaker, marcxml
from catalog.formats.pica import normalized, pica3, pica_json, pica_xml, plain, winibw
from catalog.formats.tables import issn_l_table, kbart

# Detection tries them in this order, so formats that are easy to recognise come first.
FORMATS: dict[str, Format] = {
    found.name: found
    for found in (
        pica_xml.FORMAT,
        pica_xml.PPXML,
        marcxml.FORMAT,
        iso2709.FORMAT,
        marc_json.FORMAT,
        marcmaker.FORMAT,
        normalized.BINARY,
        normalized.FORMAT,
        pica_json.FORMAT,
        winibw.FORMAT,
        json.FORMAT,
        plain.FORMAT,
        pica3.FORMAT,
        issn_l_table.FORMAT,
        kbart.FORMAT,
        tables.XLSX,
        tables.CSV,
    )
}
READABLE = [name for name, found in FORMATS.items() if found.parse]
WRITABLE = [name for name, found in FORMATS.items() if found.write]
