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
    winibw,
)
from catalog.formats.base import Format

# Detection tries them in this order, so a format with clear marks comes before one with few.
FORMATS: dict[str, Format] = {
    found.name: found
    for found in (
        pica_xml.FORMAT,
        ppxml.FORMAT,
        pica_binary.FORMAT,
        pica_normalized.FORMAT,
        pica_json.FORMAT,
        winibw.FORMAT,
        serial_json.FORMAT,
        pica_plain.FORMAT,
        pica3.FORMAT,
        issn_l_table.FORMAT,
    )
}
READABLE = [name for name, found in FORMATS.items() if found.parse]
WRITABLE = [name for name, found in FORMATS.items() if found.write]
