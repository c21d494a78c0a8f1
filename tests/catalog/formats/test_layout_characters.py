"""No-break spaces and invisible characters change nothing that is read."""

import json
import re

import pytest

from catalog.formats.base import Conventions, Item
from catalog.formats.json.document import document_of, record_from
from catalog.formats.registry import FORMATS
from catalog.record.tidying import plain_text
from tests.catalog.formats.samples import read, titled

PICA3 = "0500 Abvz\n2010 2366-3510*\n4000 Die @Mühle : Blatt für Müller / Verein\n4030 Bad Ems : Rad\n"
MARC = (
    '<record><leader>00000nas a2200000 a 4500</leader><datafield tag="245" ind1="0" ind2="4">'
    '<subfield code="a">{}</subfield><subfield code="b">Blatt</subfield></datafield></record>'
)
NAMES = ["pica3", "pica-plain", "pica-normalized", "pica-binary", "pica-xml", "ppxml", "pica-json"]


def records(data):
    return [entry.record for entry in read(data)]


@pytest.mark.parametrize("name", [*NAMES, "json", "marcxml", "marc-json"])
@pytest.mark.parametrize(
    "dirty", ["Blatt\u00a0für", "Blatt\u202ffür", "\ufeffBl\u00adatt f\u200bü\u200dr\u200e"]
)
def test_a_file_reads_like_a_clean_one(name, dirty):
    clean = b"".join(FORMATS[name].write(map(Item, records(PICA3)), Conventions())).decode()
    spellings = [dirty]
    if "json" in name:
        spellings.append(json.dumps(dirty)[1:-1])
    if "xml" in name:
        spellings.append(dirty.encode("ascii", "xmlcharrefreplace").decode())
    assert "Blatt für" in clean
    for spelling in spellings:
        assert records(clean.replace("Blatt für", spelling)) == records(clean)


@pytest.mark.parametrize(
    "title", ["Die&#160;Mühle&#160;:", "\ufeffDie Mühle :\u00a0", "D\u00adie Mu\u200b\u0308hle :"]
)
def test_punctuation_and_the_article_are_read_afterwards(title):
    [record] = records(MARC.format(title))
    assert record.first("021A").subfields == (("a", "Die @Mühle"), ("d", "Blatt"))


def test_positions_in_the_leader_are_kept():
    clean = MARC.format("Die Mühle :")
    assert records(re.sub("(?<=nas) | (?=a 4500)", "\u00a0", clean)) == records(clean)


@pytest.mark.parametrize(
    "text",
    [
        "\u0646\u0627\u0645\u0647\u200c\u0647\u0627",
        "\u0915\u094d\u200d\u0937",
        "\u0e02\u0e48\u0e32\u0e27\u200b\u0e2a\u0e14",
        "\u05e2\u05ea\u05d5\u05df (1990)\u200f",
        "\u182e\u1823\u1829\u202f\u1824\u1828",
        "\u65e5\u672c\u3000\u8a9e",
    ],
)
def test_what_a_script_needs_stays(text):
    assert plain_text(f"{text}\u00a0x") == f"{text} x"


def test_a_document_that_is_sent_back_changes_only_what_was_edited():
    stored = titled("Alt\u00a0und neu")
    record = record_from(document_of(Item(stored)) | {"subtitle": "Ein\u00a0Blatt"}, stored)
    assert record.first("021A").subfields == (("a", "Alt\u00a0und neu"), ("d", "Ein Blatt"))
