import io

import pytest

from catalog.formats.files.reading import read_entries
from catalog.formats.pica import pica3
from catalog.record import Field, rules
from catalog.record.tidying import tidy
from tests.catalog.formats.samples import titles
from tests.records import lines_of

# As they come out of a handbook page: indented, with escaped dollar signs and a page break.
ONLINE = r"""0500 Obvz
 0501 Text\$btxt
 1101 cr
 2010 1469-2937*
 2013 |p|1343-9006*
 4000 Asia-Pacific review
 4243 Erscheint auch als\$nDruck-Ausgabe!...!Asia-Pacific review
"""
PRINT = r"""0500 Abvz
 0503 Band\$bnc
 2010 1343-9006\*
 4000 Asia-Pacific review


2013 – Seitenkopf

4243 Erscheint auch als Online-Ausgabe!...!Asia-Pacific review
"""


def test_text_pasted_from_a_handbook_page():
    entry = pica3.read_text(PRINT)
    assert not rules.errors([*entry.findings, *rules.check(tidy(entry.record))])
    assert [(finding.rule, finding.line) for finding in entry.findings] == [("pica3-heading", 7)]
    assert lines_of(entry.record) == [
        "0500 Abvz",
        "0503 Band$bnc",
        "2010 1343-9006*",
        "4000 Asia-Pacific review",
        "4243 Erscheint auch als Online-Ausgabe!...!Asia-Pacific review",
    ]


@pytest.mark.parametrize("gap", ["\n", "\n\n"])
def test_an_empty_line_inside_a_record_does_not_split_it(gap):
    entries = list(read_entries(io.BytesIO(f"{ONLINE}\n{PRINT}".replace("\n", gap).encode())))
    assert [entry.record for entry in entries] == [
        pica3.read_text(ONLINE).record,
        pica3.read_text(PRINT).record,
    ]


@pytest.mark.parametrize(
    ("subfields", "line"),
    [
        ((("a", "Blatt"), ("b", "Bonn"), ("t", "2003 -"), ("p", "exi")), "Blatt (Bonn) <2003 ->$pexi"),
        ((("a", "Blatt (neu)"),), "$aBlatt (neu)"),
        ((("a", "Blatt"), ("b", "Bonn :-)")), "Blatt$bBonn :-)"),
        ((("a", "US$ report"),), "US$$ report"),
    ],
)
def test_brackets_are_written_where_they_read_back(subfields, line):
    assert pica3.write_field(Field("005I", (("0", "2191-625X"), *subfields))) == f"2005 2191-625X*{line}"


def test_a_title_with_all_its_parts():
    [field] = pica3.read_text("4000 Die @Welt : Zeitung = The world / hrsg. von A : B").record
    assert field.subfields == (
        ("a", "Die @Welt"),
        ("d", "Zeitung"),
        ("f", "The world"),
        ("h", "hrsg. von A : B"),
    )


def test_a_field_without_a_pica3_tag_keeps_its_own():
    assert pica3.write_field(Field("001U", (("0", "utf8"),))) == "001U $0utf8"


@pytest.mark.parametrize(
    "typed",
    [
        "2191 - 3331",
        "*2191-3331",
        "*2191-3331*",
        "Print-ISSN 2191-3331",
        "ISSN (Print) 2191-3331",
        "ISSN (2191-3331)*",
    ],
)
def test_a_number_without_its_asterisk_is_no_price(typed):
    entry = pica3.read_text(f"2010 {typed}")
    assert {pica3.write_field(finding.fix.replacement) for finding in entry.findings} == {"2010 2191-3331*"}


@pytest.mark.parametrize("typed", ["2191.3331", "219I-3331", "2191-333l", "2191-33311 (Print)"])
def test_nor_is_a_mistyped_one(typed):
    record = pica3.read_text(f"2010 {typed}").record
    assert "issn-form" in [finding.rule for finding in rules.check(tidy(record))]


def test_an_edition_code_from_a_markdown_table():
    assert lines_of(pica3.read_text(r"2013 \|o\|2191-625X\*").record) == ["2013 |o|2191-625X*"]


def test_text_between_records_fails_alone():
    assert titles("0500 Abvz\n4000 A\n\nSeite 1\n\n0500 Abvz\n4000 B\n\nEnde\n") == ["A", None, "B", None]


def test_text_inside_a_record_fails_with_it():
    assert titles("0500 Abvz\n4000 A long\n\ntitle\n\n4030 Bonn\n") == [None]


def test_an_unfilled_template_is_no_record():
    assert titles("Eingabe: 1\n\n0500\n4000 \n\n0500 Abvz\n4000 A\n") == [None, "A"]
