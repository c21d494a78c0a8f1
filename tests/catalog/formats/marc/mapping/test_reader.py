import pytest

from catalog.formats.base import Conventions, Item
from catalog.formats.marc import mapping
from catalog.record import description, identifiers, record_type
from catalog.record.links import links
from tests.catalog.formats.marc.samples import exported, imported, marc
from tests.records import lines_of, record_of

ISBD = "00000cas a2200000 a 4500"
DNB = ("001 010000062", "003 DE-101")
FOREIGN = (
    "001 ocm01763461",
    "007 hd bfa   b|c|",
    "008 751101d19661983nyufr1p       0   a0eng  ",
    "022 0# $a0034-0049$y0070-7260$21",
    "041 ## $aeng",
    "044 ## $cXD-US",
    "222 #4 $aThe mill$b(Leeds)",
    "245 14 $aThe mill.$nPart B,$pFlour :$ba review = Die Mühle /$cMillers' Guild.",
    "260 ## $aLeeds :$bGrain Press,$c1966-1983.",
    "650 #0 $aFlour$vPeriodicals.",
    "859 ## $=k$Tx",
)


def shown(record, *tags):
    return [line for line in lines_of(record) if line.startswith(tags)]


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["022 ## $a0375-5231$26", "222 #0 $a<<Die>> Mühle$bKöln"], ["2005 0375-5231*Die @Mühle (Köln)"]),
        ([*DNB, "029 aa $a0375-5231 = Mühle (Köln)"], ["2005 0375-5231*Mühle (Köln)"]),
        ([*DNB, "022 ## $a0375-5231 = Mühle", "029 aa $a0375-5231 = Mühle"], ["2005 0375-5231*Mühle"]),
        ([*DNB, "022 ## $a0375-5231", "222 #0 $aMühle"], ["2005 0375-5231*Mühle"]),
        ([*DNB, "022 ## $a0375-5231$21", "222 #0 $aMühle"], ["2010 0375-5231*"]),
        (["001 1", "022 ## $a0375-5231", "222 #0 $aMühle"], ["2010 0375-5231*"]),
        (
            ["022 ## $a0070-7260$21", "022 ## $a0375-5231$26", "222 #0 $aMill", "222 #0 $aMühle"],
            ["2005 0375-5231*Mühle", "2010 0070-7260*"],
        ),
        (["022 ## $a0375-5231 (Print) ;", "023 0# $a0070-7260"], ["2010 0375-5231*$l0070-7260"]),
        (["029 1# $aAU@$b000001452539", "029 ad $a03755231"], ["2013 |p|0375-5231*"]),
    ],
)
def test_whose_issn_it_is(lines, expected):
    assert shown(imported(*lines), "20") == expected


def test_a_foreign_record_is_read_without_its_punctuation():
    record = imported(*FOREIGN, leader=ISBD)
    assert shown(record, "0500", "1100", "1800", "20", "4000", "4030") == [
        "0500 Abv",
        "1100 1966$b1983",
        "1800 f",
        "2010 0034-0049*",
        "2019 0070-7260*",
        "4000 The @mill : a review = Die Mühle / Millers' Guild",
        "4030 Leeds : Grain Press",
    ]
    assert description.foreign_key_titles(record) == ["The mill (Leeds)"]
    assert identifiers.source(record) == "ocolc"


def test_a_foreign_record_comes_out_as_it_came_in():
    assert exported(imported(*FOREIGN, leader=ISBD)) == list(FOREIGN)


def test_an_edit_wins_over_the_original():
    record = imported(*FOREIGN, leader=ISBD)
    for field in record_of("1100 1966", "1800 m", "2010 0375-5231*", "4000 Mühle"):
        record = record.replace(field.tag, [field])
    assert exported(record, "008", "022", "245", "260") == [
        "008 751101c19669999nyum|1p       0   a0eng  ",
        "022 ## $a0375-5231",
        "022 ## $y0070-7260",
        "245 00 $aMühle$nPart B$pFlour",
        "260 ## $aLeeds :$bGrain Press,$c1966-",
    ]


def test_a_no_break_space_may_follow_the_article():
    assert description.marked_title(imported("245 04 $aDie\xa0Mühle")) == "Die @Mühle"


def test_a_wrong_count_does_not_cut_a_word():
    assert description.marked_title(imported("245 04 $aTheatre news")) == "Theatre news"


def test_links_use_only_the_record_s_own_numbers():
    field = "785 00 $tMühle$w(DE-600)7-3$w(DE-101)01000002X$w(DE-627)129066990"
    for isil, number in (("DE-101", "01000002X"), ("DE-627", "129066990"), ("DLC", "")):
        [link] = links(imported("001 1", f"003 {isil}", field))
        assert (link.relation, link.title, link.zdb_id, link.record_number) == (
            "later",
            "Mühle",
            "7-3",
            number,
        )


@pytest.mark.parametrize(
    ("kind", "serial"), [("as", True), ("ai", True), ("am", False), ("ys", False), ("z ", False)]
)
def test_only_serials_get_a_serial_type_and_all_keep_their_leader(kind, serial):
    leader = f"00000n{kind} a2200000 c 4500"
    record = imported("245 00 $aMühle", leader=leader)
    assert record_type.is_serial(record) is serial
    assert mapping.marc_of(Item(record), Conventions()).leader == leader


@pytest.mark.parametrize(("start", "deleted"), [("das", True), ("cas", False), ("dy ", False)])
def test_deletions(start, deleted):
    record = marc(*DNB, leader=f"00000{start} a2200000 c 4500")
    assert mapping.entry_of(record, Conventions()).deleted is deleted
