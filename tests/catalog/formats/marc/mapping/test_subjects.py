"""Classes, subject headings, the physical description and notes."""

import pytest

from catalog.record import Field, subjects
from tests.catalog.formats.marc.samples import exported, imported
from tests.records import lines_of, record_of


def plain(*lines, k10plus=False):
    fields = [
        Field.of(line.split()[0], *((part[0], part[1:]) for part in line.split("$")[1:])) for line in lines
    ]
    return record_of().add(*fields, *[Field.of("003S", ("0", "1"))] * k10plus)


@pytest.mark.parametrize(
    ("typed", "written"),
    [
        (["5080 570;540"], ["082 74 $a570$a540$223sdnb"]),
        (["5050 330$f340"], ["083 7# $a330$a340$qDE-101$223sdnb"]),
        (
            ["5400 $eDDC22ger$a590.5", "5401 590", "5403 $f05"],
            ["082 04 $81\\x$a590.5$222/ger", "085 ## $81\\x$b590", "085 ## $81\\x$z1$s05"],
        ),
        (["5450 $blcc$aQH1", "5450 $brvk$aWA 15000"], ["050 #4 $aQH1", "084 ## $aWA 15000$2rvk"]),
        (["5560 $blcsh$eg$aWadden Sea$aPeriodicals"], ["651 #0 $aWadden Sea$xPeriodicals"]),
        (["5560 $blcsh$aOtters$aPeriodicals"], ["650 #0 $aOtters$xPeriodicals"]),
        (["5560 $bgnd$aOtter"], ["650 #7 $aOtter$2gnd"]),
        (["4020 Northern ed."], ["250 ## $aNorthern ed."]),
        (["4060 12 v.", "4061 ill.", "4062 30 cm", "4063 CDs"], ["300 ## $a12 v.$bill.$c30 cm$eCDs"]),
        (
            ["4215 Issued by: Otter Club", "4221 In Frisian", "4225 None in 1944"],
            ["515 ## $aNone in 1944", "546 ## $aIn Frisian", "550 ## $aIssued by: Otter Club"],
        ),
    ],
)
def test_it_goes_to_marc_and_back(typed, written):
    record = record_of(*typed)
    assert exported(record, *{line[:3] for line in written}) == written
    assert [line for line in lines_of(imported(*written)) if line[0] in "45" or line[:4] == "098M"] == [
        line for line in lines_of(record) if line[0] in "45" and line[:4] != "4000"
    ]


GIVEN = (
    "050 00 $aKF50$b.U5",
    "082 74 $a570$a540$qDE-600$222sdnb",
    "083 0# $a574.5/26$219",
    "084 ## $aWA 15000$2rvk",
    "084 ## $a570$a540$qDE-600$2sdnb",
    "084 ## $a590$a17$qDE-101$2sdnb",
    "086 0# $aGS 4.111:",
    "300 ## $av. :$bill. ;$c23 cm.",
    "310 ## $aQuarterly,$b1990-",
    "650 #0 $aOtters$zFrisia$vPeriodicals.",
)
TAGS = {line[:3] for line in GIVEN}


def test_what_says_more_than_pica_comes_out_unchanged():
    record = imported(*GIVEN)
    assert exported(record, *TAGS) == list(GIVEN)
    assert not [field for field in record.all("098M") if not field.occurrence]
    assert subjects.groups(record) == ["570", "540", "590"]
    assert {"5080 570;540", "4061 ill.", "4225 Quarterly, 1990-"} <= set(lines_of(record))


def test_an_edit_replaces_only_the_fields_that_said_it():
    edited = imported(*GIVEN).replace("045U", [Field.of("045U", ("e", "340"))])
    kept = [line for line in GIVEN if "DE-600" not in line]
    assert exported(edited, *TAGS) == [kept[0], "082 74 $a340$223sdnb", *kept[1:]]


@pytest.mark.parametrize(
    ("line", "k10plus", "written"),
    [
        ("045T $a12,2", False, "084 ## $a12,2$2ssgn"),
        ("045V $iFID$aASIEN$qDE-1a", True, "084 ## $aASIEN$qDE-1a$2fid"),
        ("045G $eDDC22ger$a943", False, "083 0# $a943$222/ger"),
        ("045G $a650$a004", True, "083 7# $a650$a004$223sdnb"),
        ("045Q/01 $910641497683.30$jGrowth", True, "084 ## $a83.30$0(DE-627)106414976$2bkl"),
        ("045R $9127070902XDI 1000: Schools", True, "084 ## $aDI 1000$0(DE-627)127070902X$2rvk"),
        ("045Q/01 $9150003870", False, "084 ## $0(DE-101)150003870$2bkl"),
        ("039M $iParallele Sprachausgabe$tLoutre", True, "775 08 $iParallele Sprachausgabe$tLoutre"),
        ("046N $aOtterpost", False, "246 13 $aOtterpost"),
        ("041A/01 $af Zeitschrift", False, "655 #7 $aZeitschrift$2gnd"),
        ("041A $7Tg1$Agnd$04013255-9$aHusum", False, "651 #7 $0(DE-588)4013255-9$aHusum$2gnd"),
        (
            "044K $9104400706$8Otter ; ID: gnd/4055302-4",
            True,
            "650 #7 $0(DE-588)4055302-4$0(DE-627)104400706$aOtter$2gnd",
        ),
    ],
)
def test_each_catalogue_s_fields_reach_marc(line, k10plus, written):
    assert exported(plain(line, k10plus=k10plus), written[:3]) == [written]
