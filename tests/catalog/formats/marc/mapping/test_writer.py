from datetime import UTC, datetime

import pytest

from catalog.formats.base import Conventions, Item, Stored
from catalog.formats.marc import iso2709, mapping
from catalog.record import Field
from tests.catalog.formats.marc.samples import entries, exported, journal, marc_lines
from tests.records import record_of


@pytest.mark.parametrize(
    ("key_title", "field"),
    [
        ("Viva (New York)", "#0 $aViva$b(New York)"),
        ("Österreich heute", "#0 $aÖsterreich heute"),
        ("Der @Öffentliche Dienst (Köln)", "#4 $aDer Öffentliche Dienst$b(Köln)"),
        ("L' @Enseignement", "#2 $aL'Enseignement"),
        ("Info@Bibliothek", "#0 $aInfo@Bibliothek"),
        ('The @"other" press', '#5 $aThe "other" press'),
        ("Hē @Kathēmerinē", "#4 $aHē Kathēmerinē"),
        ("¿Qué pasa?", "#0 $a¿Qué pasa?"),
    ],
)
@pytest.mark.parametrize("profile", ["standard", "dnb"])
def test_key_titles(key_title, field, profile):
    record = record_of(f"2005 0375-5231*{key_title}")
    assert exported(record, "222") == [f"222 {field}"]
    conventions = Conventions(profile)
    marc = mapping.marc_of(Item(record), conventions)
    [entry] = entries(iso2709.write_record(marc))
    assert entry.record.all("005I") == record.all("005I")


def test_the_dnb_profile_wraps_articles_and_decomposes():
    record = record_of("2005 0375-5231*Die @Mühle (Köln)$l0375-5231")
    assert exported(record, "022", "023", "222", profile="dnb") == [
        "022 ## $a0375-5231$l0375-5231$26",
        "222 #0 $a\x98Die\x9c Mu\u0308hle$bKo\u0308ln",
    ]


def test_issns():
    assert exported(journal(), "022", "023", "029", "086", "210", "887", centre_code="x") == [
        "022 0# $81\\u$a0070-7260$2x",
        "022 0# $82\\u$a0375-5231$l0375-5231$m0070-7252$z0375-2135$2x",
        "022 ## $a0070-7287",
        "022 ## $y1234-5678",
        "023 0# $a0375-5231$z0070-7252",
        "029 ac $a1940-5758",
        "086 ## $aB 14003$2z",
        "210 1# $81\\u$aMühle$b(Köln)",
        "210 1# $82\\u$aMühle$b(Bonn)",
        "887 ## $a0070-7260 1961-1990$2ISSN validity",
        "887 ## $a0375-5231 1991 -$2ISSN validity",
    ]


@pytest.mark.parametrize(
    ("lines", "fields"),
    [
        (["2005 0375-5231*"], ["022 ## $a0375-5231"]),
        (["2005 0375-5231*", "2010 0375-5231*"], ["022 ## $a0375-5231"]),
        (["2005 $z0375-5231"], ["022 ## $z0375-5231$26"]),
    ],
)
def test_a_2005_without_key_title_authorises_nothing(lines, fields):
    assert exported(record_of(*lines), "022", "222") == fields


@pytest.mark.parametrize("occurrence", ["", "01"])
@pytest.mark.parametrize(("tag", "indicators", "more"), [("022", "##", [("2", "6")]), ("029", "aa", [])])
def test_carried_fields_cannot_make_an_issn_authorised(tag, indicators, more, occurrence):
    record = record_of("0100 010000062", "2010 0375-5231*").add(
        Field("098M", (("T", tag), ("I", indicators), ("a", "0375-5231"), *more), occurrence),
        Field("098M", (("T", "222"), ("I", "#0"), ("a", "Mühle"))),
    )
    assert exported(record, "022", "029", "222") == ["022 ## $a0375-5231"]


@pytest.mark.parametrize(
    ("number", "source", "isil"),
    [("010000062", "dnb", "DE-101"), ("010000062", "k10plus", "DE-627"), ("KT0123456789", "dnb", "XX-1")],
)
def test_control_fields(number, source, isil):
    stored = Stored(1, 1, datetime(2020, 3, 4, tzinfo=UTC), datetime(2024, 5, 6, 7, 8, 9, tzinfo=UTC), source)
    record = record_of(
        f"0100 {number}", "1100 2007", "1500 /1ger", "1700 /1XA-CH", "1800 t", record_type="Odvz"
    )
    marc = mapping.marc_of(Item(record, stored), Conventions(isil="XX-1"))
    assert marc.leader == "00000nas a2200000 c 4500"
    assert marc_lines(marc)[:5] == [
        f"001 {number}",
        f"003 {isil}",
        "005 20240506070809.0",
        "007 cr||||||||||||",
        "008 200304c20079999sz i| m|o    ||   |0ger c",
    ]


def test_a_staff_remark_never_comes_out():
    assert "vertraulich" not in "".join(exported(record_of("4700 vertraulich")))
