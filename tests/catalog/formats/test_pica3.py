import io

import pytest

from catalog.formats import pica3
from catalog.formats.reading import read_entries
from catalog.record import Field, rules
from catalog.record.tidying import tidy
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
