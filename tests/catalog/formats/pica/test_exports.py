"""PICA as systems export it: in CBS's envelope, with holdings, and with untidy language codes."""

import json
from pathlib import Path

import pytest

from catalog.formats.base import Conventions, Item
from catalog.formats.registry import FORMATS
from catalog.record import Field
from tests.catalog.formats.samples import read, titled, titles

CBS = (Path(__file__).parents[3] / "inputs/cbs-export.xml").read_text()
GONE = "<record><status>deleted</status><hrid>01000002X</hrid></record>"
NAMES = ["pica3", "pica-plain", "pica-normalized", "pica-binary", "pica-xml", "ppxml", "pica-json", "json"]


def read_back(name, record):
    [entry] = read(b"".join(FORMATS[name].write([Item(record)], Conventions())))
    return entry


@pytest.mark.parametrize("deletions", [1, 2000])
def test_cbs_export_has_a_serial_and_deletions(deletions):
    *gone, serial = read(CBS.replace(GONE, GONE * deletions))
    assert [(one.deleted, one.record.value("003@", "0")) for one in gone] == [(True, "01000002X")] * deletions
    assert (serial.deleted, serial.record.value("005A", "0")) == (False, "9910-1408")


def test_cbs_items_are_holdings():
    item = '<item epn="1"><datafield tag="203@"><subfield code="0">1</subfield></datafield></item>'
    assert read(CBS.replace("</metadata>", f"{item}</metadata>"))[1].holdings == 1


def test_a_cbs_record_that_is_cut_off_is_reported():
    cut, gone = read(f"{CBS.replace(GONE, '').partition('</metadata>')[0]}{GONE}</collection>")
    assert "cut off" in str(cut.damage)
    assert gone.deleted


def test_fused_cbs_records_delete_nothing():
    [entry] = read(CBS.replace("</record>\n  <record>", ""))
    assert entry.damage
    assert not entry.deleted


@pytest.mark.parametrize("name", NAMES)
def test_thousands_of_holdings_are_left_out_and_counted(name):
    last = 999 if name == "pica3" else 3000
    copies = [Field("209A", (("a", "Z 1"),), f"{1 + number % last:02}") for number in range(3000)]
    entry = read_back(name, titled("A").add(*copies))
    assert (entry.record, entry.holdings) == (titled("A"), 3000)


@pytest.mark.parametrize("first", ["E001 01-02-20 : x", "7001 01-02-20 : x"])
@pytest.mark.parametrize("gap", ["", "\n"])
def test_copies_in_pasted_pica3_are_holdings(first, gap):
    copies = f"{gap}{first}\n4800 !123!\n7100 Z 1\n8032 1.1990 -\n" * 2
    entries = read(f"0500 Abvz\n4000 A\n{copies}\n0500 Abvz\n{first}\n4000 B\n")
    assert [(entry.record, entry.holdings) for entry in entries] == [(titled("A"), 8), (titled("B"), 1)]


def test_holdings_after_an_empty_line_belong_to_the_record():
    assert titles("002@ $0Abvz\n021A $aA\n\n101@ $a1\n203@/01 $01\n") == ["A"]


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(
    ("given", "meant"),
    [
        (["GER", "en", "fra"], ["ger", "eng", "fre"]),
        (["gereng", "ger"], ["ger", "eng"]),
        (["ger, en-GB"], ["ger", "eng"]),
        (["German", "no code"], ["ger", "no code"]),
    ],
)
def test_untidy_language_codes(name, given, meant):
    entry = read_back(name, titled("A").add(Field("010@", tuple(("a", one) for one in given))))
    assert entry.record.values("010@", "a") == meant
    assert {finding.field for finding in entry.findings} == {"1500"}


def test_untidy_language_codes_in_a_document():
    [entry] = read(json.dumps({"title": "A", "languages": ["de-AT", "eng; fre", "GER"]}))
    assert entry.record.values("010@", "a") == ["ger", "eng", "fre"]
