"""The formats by name."""

from catalog.formats import json, tables
from catalog.formats.base import Format
from catalog.formats.marc import iso2709, marc_json, marcmaker, marcxml
from catalog.formats.pica import binary, normalized, pica3, pica_json, pica_xml, plain, ppxml, winibw
from catalog.formats.tables import issn_l_table

# Detection tries them in this order, so a format with clear marks comes before one with few.
FORMATS: dict[str, Format] = {
    found.name: found
    for found in (
        pica_xml.FORMAT,
        ppxml.FORMAT,
        marcxml.FORMAT,
        iso2709.FORMAT,
        marc_json.FORMAT,
        marcmaker.FORMAT,
        binary.FORMAT,
        normalized.FORMAT,
        pica_json.FORMAT,
        winibw.FORMAT,
        json.FORMAT,
        plain.FORMAT,
        pica3.FORMAT,
        issn_l_table.FORMAT,
        tables.XLSX,
        tables.CSV,
    )
}
READABLE = [name for name, found in FORMATS.items() if found.parse]
WRITABLE = [name for name, found in FORMATS.items() if found.write]
