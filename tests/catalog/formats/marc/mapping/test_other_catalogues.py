"""Fields that only some catalogues, or only their older records, have."""

import io

import pytest

from catalog.formats.base import Conventions, Item
from catalog.formats.files.reading import read_entries
from catalog.formats.marc.mapping.writer import marc_of
from catalog.record import identifiers
from tests.records import lines_of, record_of

CHAINS = [
    "=689  00$0(DE-588)4006891-2$Ds$aBiophysik",
    "=689  01$Az$aGeschichte 1900-1950",
    "=689  0\\$5DE-600",
    "=689  10$0(DE-588)4026370-8$Dg$aHusum",
    "=689  1\\$5DE-600",
]


def from_marc(*lines):
    [entry] = read_entries(io.BytesIO("\n".join(["=LDR  00000nas a2200000 i 4500", *lines, ""]).encode()))
    return entry.record


def to_marc(record):
    return [
        f"={tag}  {indicators}".replace(" ", "\\").replace("\\\\", "  ", 1)
        + "".join(f"${c}{v}" for c, v in rest)
        for tag, indicators, rest in marc_of(Item(record), Conventions()).fields
        if tag >= "100" and tag != "245"
    ]


@pytest.mark.parametrize(
    ("pica", "marc"),
    [
        ("029G $aDeichamt$BDrucker", "=710  2\\$aDeichamt$eDrucker"),
        ("028G $dElke$aHaien", "=700  1\\$aHaien, Elke"),
        ("046A $iOriginaltitel$aDike news", "=246  1\\$iOriginaltitel$aDike news"),
        ("3220 Deichpost / A", "=246  3\\$iAnsetzungstitel$aDeichpost / A"),
        (
            "022A $91027937489Haien, Elke ; ID: gnd/129978590$$aDeichbuch ; ID: gnd/1163622621",
            "=130  0\\$aDeichbuch",
        ),
        ("022A $9000355216$7Tu1$tDeichbuch$gHusum", "=130  0\\$aDeichbuch$gHusum"),
        ("4119 Zeitungen auf Film", "=490  0\\$aZeitungen auf Film"),
        ("036L/01 $aZeitungen auf Film$l12", "=490  0\\$aZeitungen auf Film$v12"),
        (
            "036M $X1200$9000355216$8Zeitungen auf Film$l12",
            "=830  \\0$aZeitungen auf Film$v12$w(DE-101)000355216",
        ),
        ("036E $aSchriften$hDeichamt$l7$pReihe B$m2", "=490  0\\$aSchriften / Deichamt$v7$aReihe B$v2"),
        ("039T $aRezension zu$cDeichbuch", "=787  08$iRezension zu$tDeichbuch"),
    ],
)
def test_a_pica_field_reaches_marc(pica, marc):
    assert to_marc(record_of(pica)) == [marc]


@pytest.mark.parametrize(
    ("marc", "pica"),
    [
        ("=720  \\\\$aDeichamt", "3110 Deichamt"),
        ("=720  1\\$aHaien, Elke", "3010 Haien$dElke"),
        ("=212  1\\$aDike news", "3260 Dike news"),
        ("=246  3\\$iAnsetzungstitel$aDeichpost / A", "3220 Deichpost / A"),
        ("=410  2\\$aDeichamt.$tSchriften", "4190 Schriften"),
        ("=710  1\\$aUtopia.$bSenate.$tJournal.$x9910-0142", "4249 $lUtopia. Senate!...!Journal$X9910-0142"),
        ("=700  12$aHaien, Elke.$tDeichbuch.", "4242 Enthält$lHaien, Elke!...!Deichbuch"),
    ],
)
def test_a_marc_field_is_understood_and_comes_out_unchanged(marc, pica):
    record = from_marc(marc)
    assert [line for line in lines_of(record) if line[0] in "34"] == [pica]
    assert to_marc(record) == [marc]


@pytest.mark.parametrize(
    ("tag", "romanised", "original"),
    [
        ("710", "$aSovet.$tVestnik.", "$aСовет.$tВестник."),
        ("720", "$aSovet", "$aСовет"),
        ("689", "$aReka", "$aРека"),
    ],
)
def test_the_original_script_stays_with_its_field(tag, romanised, original):
    lines = [f"={tag}  2\\$6880-01{romanised}", f"=880  2\\$6{tag}-01/(N{original}"]
    assert to_marc(from_marc(*lines)) == lines


def test_chains_are_read_as_headings_and_follow_their_edits():
    single = "=650  \\7$0(DE-588)4006891-2$aBiophysik$2gnd"
    record = from_marc(single, *CHAINS)
    headings = record.all("044N")
    assert [(one.get("e"), one.get("a")) for one in headings] == [
        ("", "Biophysik"),
        ("z", "Geschichte 1900-1950"),
        ("g", "Husum"),
    ]
    assert to_marc(record) == [single, *CHAINS]
    assert to_marc(record.swap(headings[0], None)) == CHAINS[1:]


@pytest.mark.parametrize(
    ("number", "description"),
    [
        ("595403190", "Der @Deichberater"),
        ("595403190", "100 Jahre Deichbau"),
        ("595403190", "83.30"),
        ("1027937489", "A. B. C. der Deiche"),
        ("1027937489", "100 Jahre Deichbau"),
        ("10229156X", "Xanten"),
        ("1027937489", ""),
        ("991027937489003941", ""),
    ],
)
def test_a_number_is_told_from_the_description_that_runs_into_it(number, description):
    assert identifiers.split_link(number + description) == (number, description)
