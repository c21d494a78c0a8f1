"""The formats by name."""

from catalog.formats import (
    issn_l_table,
    pica3,
    pica_binary,
    pica_json,
    pica_normalized,
    pica_plain,
    pica_xml,
    ppxml,
    serial_json,
    spreadsheets,
    winibw,
)
from catalog.formats.base import Format
from catalog.formats.marc import iso2709, marc_json, marcmaker, marcxml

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
        pica_binary.FORMAT,
        pica_normalized.FORMAT,
        pica_json.FORMAT,
        winibw.FORMAT,
        serial_json.FORMAT,
        pica_plain.FORMAT,
        pica3.FORMAT,
        issn_l_table.FORMAT,
        spreadsheets.XLSX,
        spreadsheets.CSV,
    )
}
READABLE = [name for name, found in FORMATS.items() if found.parse]
WRITABLE = [name for name, found in FORMATS.items() if found.write]
