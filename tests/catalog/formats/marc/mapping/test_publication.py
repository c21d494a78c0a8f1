"""Years, publishers, cluster ISSNs and languages, from MARC and back."""

import pytest

from catalog.formats.base import Item
from catalog.formats.json import document_of, record_from
from catalog.record import description, indexing, rules, tags
from catalog.record.tidying import tidy
from tests.catalog.formats.marc.samples import exported, imported
from tests.records import lines_of, record_of

TITLE = "245 00 $aFerry timetable"
EARLIER, PRESENT = "260 ## $31990-2001$aLeeds :$bFirst Press", "260 3# $32002-$aYork :$bPresent Press"
CLUSTER = ("022 ## $a9910-0495$z9910-0568", "023 0# $a9910-0495$y9910-0630", "023 1# $a9910-0703")


def fixed(dates="c19909999", language="eng"):
    return f"008 200101{dates}xx qr p       0   a0{language} d"


def lines(record, *wanted):
    return [line for line in lines_of(record) if line[:4] in wanted]


@pytest.mark.parametrize(
    ("dates", "years", "ceased"),
    [
        ("d19uu197u", ["1100 19XX$b197X"], True),
        ("d1990uuuu", ["1100 1990$bXXXX"], True),
        ("u1921uuuu", ["1100 1921$su"], None),
        ("cuuuu9999", ["1100 XXXX"], False),
        ("uuuuuuuuu", [], None),
    ],
)
def test_dates_go_both_ways_without_the_original(dates, years, ceased):
    record = imported(fixed(dates), TITLE).without(tags.CARRIED_MARC)
    assert lines(record, "1100") == years
    assert document_of(Item(record))["ceased"] is ceased
    assert exported(record, "008")[0][10:19] == dates


@pytest.mark.parametrize("years", ["1100 19XX$b197X", "1100 1921$su", "4025 1.1950 - 3.1952"])
@pytest.mark.parametrize("left_out", [(), ("first_year", "last_year")])
def test_an_old_client_does_not_destroy_what_it_cannot_see(years, left_out):
    record = tidy(record_of(years))
    seen = document_of(Item(record))
    sent = {name: seen[name] for name in ("title", "first_year", "last_year") if name not in left_out}
    after = document_of(Item(record_from(sent, record)))
    names = ("uncertain_first_year", "uncertain_last_year", "ceased")
    assert [after[name] for name in names] == [seen[name] for name in names]


def test_an_uncertain_year_is_settled_in_the_whole_document():
    record = tidy(record_of("1100 19XX$b197X"))
    sent = document_of(Item(record)) | {"first_year": 1931, "uncertain_first_year": None}
    assert lines(record_from(sent, record), "1100") == ["1100 1931$b197X"]


@pytest.mark.parametrize("present", [PRESENT, PRESENT.replace("3#", "##")])
@pytest.mark.parametrize("profile", ["standard", "dnb"])
def test_the_current_publisher_is_the_marked_one_else_the_last(present, profile):
    record = imported(fixed(), TITLE, EARLIER, present)
    assert lines(record, "4030", "4035") == [
        "4030 York : Present Press$h2002-",
        "4035 Leeds : First Press$h1990-2001",
    ]
    assert sorted(exported(record, "260", "264", profile=profile)) == sorted([EARLIER, present])
    again = imported(*exported(record, profile=profile))
    assert (description.place(again), description.publisher(again)) == ("York", "Present Press")


def test_an_earlier_publisher_keeps_its_original_script():
    given = ["260 ## $6880-01$aMoskva :$bMir", PRESENT, "880 ## $6260-01/(N$aМосква :$bМир"]
    record = imported(fixed(), TITLE, *given)
    assert record.values(tags.EARLIER_PUBLICATION, "n") == ["Mir", "Мир"]
    assert exported(record, "260", "264", "880") == given


def test_several_current_publishers_stay_current():
    typed = ["4030 Bonn : Nomos", "4030 Köln : Beck", "4035 Ulm : Alt$h-1999"]
    again = imported(*exported(record_of("1100 1990", *typed)))
    assert lines(again, "1100", "4030", "4035") == ["1100 1990", *typed]


def test_an_earlier_statement_in_4030_is_not_the_publisher():
    record = record_of("4030 Ulm : Alt$h1990-1999$ze", "4030 Bonn : Neu")
    assert document_of(Item(record))["publisher"] == "Neu"
    assert record_from({"publisher": "X"}, record, partial=True).values(tags.PUBLICATION, "n") == ["Alt", "X"]


def test_cluster_issns_have_their_roles_and_come_out_again():
    record = imported(fixed(), *CLUSTER, TITLE)
    assert {(held.number, *held.role.names) for held in description.held_issns(record)} == {
        ("9910-0495", "stated"),
        ("9910-0495", "linking"),
        ("9910-0568", "cancelled"),
        ("9910-0630", "incorrect"),
        ("9910-0703", "history"),
    }
    assert document_of(Item(record))["issn_h"] == "9910-0703"
    assert sorted(exported(record, "022", "023")) == [
        "022 ## $a9910-0495$l9910-0495$z9910-0568",
        *CLUSTER[1:],
    ]
    assert "9910-0630" not in str(exported(record.without(tags.INCORRECT_ISSN)))


@pytest.mark.parametrize(
    ("given", "languages", "reported"),
    [
        (["041 0# $aENG$ager  fre"], ["eng", "ger", "fre"], []),
        (["041 0# $aengdeu$aFrench$ascc"], ["eng", "ger", "fre", "scc"], []),
        (["041 0# $aeng$aunknown"], ["eng"], ["unknown"]),
        ([fixed(language="GER")], ["ger"], []),
        ([fixed(language="xqz")], [], ["xqz"]),
        ([fixed(language="|||")], [], []),
    ],
)
def test_what_is_no_language_code_is_a_finding(given, languages, reported):
    record = imported(*given, TITLE)
    assert document_of(Item(record))["languages"] == languages
    facets = map(indexing.read_facet_lexeme, indexing.facets(record).split())
    assert [value for name, value in facets if name == "language"] == languages
    assert [one.subject for one in rules.check(record) if one.rule == "language-code"] == reported
