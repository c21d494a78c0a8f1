"""What must hold for any file, and valid files to damage. ``test_fuzzing`` and ``run_atheris`` share them."""

import io
import zipfile
from contextlib import suppress

import orjson
from lxml import etree

from catalog.formats.base import Conventions, Entry, Item
from catalog.formats.files.reading import read_entries
from catalog.formats.registry import FORMATS, WRITABLE
from catalog.record.messages import ExplainedError
from catalog.record.rules import check
from catalog.record.tidying import tidy
from tests.catalog.formats.marc.samples import journal, written
from tests.catalog.formats.samples import zipped

_SHEET = "xl/worksheets/sheet1.xml"
_MARCMAKER = rb"""=LDR  00000cas\\2200000\a\4500
=001  ocm01234567
=007  cr\|||||||||||
=008  750101d19611990gw\mr\p\\\\\\\0\\\a0ger\d
=022  0\$a0070-7260$l0070-7260$y1234-5678$26
=023  0\$a0070-7260$z0070-7252
=041  0\$agereng
=210  1\$aM{uml}uhle$b(Bonn)
=222  \4$aDie M{uml}uhle$b(Bonn)
=245  14$aDie M{uml}uhle.$nB,$pKorn :$bMehl = Flour /$cBund.
=260  \\$a[Bonn :$bVerlag],$c1961-1990.
=650  \0$aMills {dollar}
=785  00$tKorn$x0375-5231$w(DE-600)7-3$w(OCoLC)123
"""
_KBART = """publication_title\tprint_identifier\tonline_identifier\ttitle_url\tzdb_id\tyear
"Die ""Mühle\"""\t0070-7260\t3755231\thttps://example.org/\t7-3\t1961
Korn\t1.9405758E7\t2021-03-01\t\t\t
""".encode()
_HARVEST = b"""<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><ListRecords>
<record><header status="deleted"><identifier>oai:example.org:010000062</identifier></header></record>
<record><header/><metadata>%s</metadata></record></ListRecords></OAI-PMH>"""


def _written(*names):
    return [written(name, journal()) for name in names]


def _parts(workbook):
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        return {name: archive.read(name) for name in archive.namelist() if not name.startswith("docProps")}


def _marc8():
    """With a combining accent, an escape to Cyrillic, and a character reference."""
    data = written("marc", journal()).replace("ü".encode(), b"\xe8u").replace("ö".encode(), b"\xe8o")
    data = (
        data.replace(b"\xc2\x98", b"\x88").replace(b"\xc2\x9c", b"\x89").replace("äß".encode(), b"&#x00E4;")
    )
    return data[:9] + b" " + data[10:].replace(b"Korn", b"\x1b(NKORN\x1b(B")


_WORKBOOK = _parts(written("xlsx", journal()))
#: By reader. Those of "xlsx" are one sheet's XML, since random changes to a zip file only break its checksum.
SEEDS = {
    "marc": [*_written("marc"), written("marc", journal(), profile="dnb")],
    "marc-8": [_marc8()],
    "marcmaker": [_MARCMAKER],
    "csv": [*_written("csv"), _KBART],
    "xlsx": [_WORKBOOK[_SHEET]],
    "xml": [
        *_written("marcxml", "pica-xml", "ppxml"),
        _HARVEST % written("marcxml", journal()).partition(b"?>")[2],
    ],
    "json": _written("json", "marc-json", "pica-json"),
}


def as_file(reader, data):
    return zipped(_WORKBOOK | {_SHEET: data}) if reader == "xlsx" else data


def _write(name, record):
    conventions = Conventions(on_shortened=lambda *_: None)
    data = b"".join(FORMATS[name].write([Item(record)], conventions))
    if name.endswith("xml"):
        etree.fromstring(data)
    elif name.endswith("json"):
        orjson.loads(data)


def read_and_write(data, format_name=None):
    """The records of a file. Fails unless each can be written, and all else is a clear error."""
    try:
        entries = list(read_entries(io.BytesIO(data), format_name))
    except ExplainedError as error:
        entries = [Entry(damage=error.message)]
    for entry in entries:
        if entry.record is None:
            assert entry.damage.render()
            continue
        assert all(field.subfields for field in entry.record)
        assert all(str(finding.message) for finding in check(tidy(entry.record, scrub=True)))
        if entry.merge:
            with suppress(ExplainedError):
                entry.merge.apply(journal())
        # A workbook is slow to write, and has the same cells as CSV.
        for name in WRITABLE:
            if name != "xlsx":
                _write(name, entry.record)
    return [entry.record for entry in entries if entry.record is not None]
