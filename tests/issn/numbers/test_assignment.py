import pytest

from catalog import store
from catalog.search.links import editions
from issn.numbers import assignment, blocks, key_titles
from issn.refusals import AlreadyAssignedError, InvalidRequestError, KeyTitleTakenError, NoNumberLeftError
from tests.issn.blocks import OPERATOR, N, add_block, assigned, fresh, lines
from tests.records import imported, record_of, stored

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def block(db):
    return add_block(3)


@pytest.mark.parametrize(
    ("language", "title", "key_title"),
    [("ger", "Die Welt", "Die @Welt"), ("eng", "Die casting", "Die casting"), ("fre", "L'Art", "L' @Art")],
)
def test_the_key_title_is_proposed_and_the_first_issn_is_its_own_link(language, title, key_title):
    assert lines(assigned(title, f"1500 /1{language}"), "2005") == [f"2005 {N[0]}*{key_title}$l{N[0]}"]


def test_a_clash_names_the_other_serial_and_free_qualifiers():
    other = assigned("Blatt")
    assigned("Blatt", qualifier="(Bonn)")
    with pytest.raises(KeyTitleTakenError) as refusal:
        assigned("BLATT!", "4030 Bonn : Verlag", "1100 2020")
    assert refusal.value.holder.serial == other
    assert refusal.value.qualifiers[:3] == ["2020", "Print", "Bonn. 2020"]
    assert key_titles.free_qualifiers(record_of("4030 Köln", record_type="Obvz"), "Blatt")[0] == "Online"


def test_a_failed_assignment_leaves_no_gap():
    with pytest.raises(store.RulesBrokenError, match="not allowed"):
        assigned("Kein ZDB-Satz", record_type="Ab")
    assert blocks.next_number() == N[0]


def test_with_no_number_left_nothing_changes():
    for title in "ABC":
        assigned(title)
    serial = stored()
    with pytest.raises(NoNumberLeftError):
        assignment.assign(OPERATOR, serial.pk)
    with pytest.raises(NoNumberLeftError):
        stored("2005 /n/*")
    assert fresh(serial).version == 1


def test_a_retry_with_the_same_key_uses_one_number():
    serial, other = stored(), stored()
    first, retry = (assignment.assign(OPERATOR, serial.pk, version=1, idempotency_key="k") for _ in range(2))
    assert (first.issn, retry.issn, retry.repeated, blocks.next_number()) == (N[0], N[0], True, N[1])
    with pytest.raises(InvalidRequestError, match="different request"):
        assignment.assign(OPERATOR, other.pk, idempotency_key="k")


def test_a_second_issn_is_a_deliberate_step():
    serial = assigned("Schmuck", "1100 1997")
    with pytest.raises(AlreadyAssignedError):
        assignment.assign(OPERATOR, serial.pk, qualifier="2003")
    with pytest.raises(store.RulesBrokenError, match="Close its period"):
        store.save(
            OPERATOR, serial.record.add(record_of("2005 /n/*Anders").first("005I")), serial.pk, serial.version
        )
    assignment.assign(OPERATOR, serial.pk, qualifier="2003", close_previous=2002)
    assert lines(serial, "2005") == [
        f"2005 {N[0]}*Schmuck <1997-2002>$l{N[0]}",
        f"2005 {N[1]}*Schmuck (2003) <2003 ->$l{N[1]}",
    ]


@pytest.mark.parametrize("joint", ["4243 !1!", f"2013 |p|{N[0]}*"])
def test_a_parallel_edition_inherits_the_issn_l(joint):
    assigned("Blatt", "0100 1")
    online = assigned("Blatt", joint, record_type="Obvz", qualifier="Online")
    assert lines(online, "2005") == [f"2005 {N[1]}*Blatt (Online)$l{N[0]}"]


def test_an_edition_that_links_here_passes_on_its_issn_and_learns_the_new_one():
    printed = stored("2010 2191-625X*", "4243 !2!")
    online = assigned("Blatt", "0100 2", record_type="Obvz")
    assert editions(online) == [online, printed]
    assert lines(online, "2005") + lines(printed, "2013") == [
        f"2005 {N[0]}*Blatt$l2191-625X",
        f"2013 |o|{N[0]}*",
    ]


def test_only_the_centre_assigns(cataloguer):
    actor = store.Actor.of(cataloguer)
    with pytest.raises(store.NotAllowedError):
        assignment.assign(actor, stored().pk)
    with pytest.raises(store.NotAllowedError):
        store.save(actor, record_of("2005 /n/*"))
    assert blocks.next_number() == N[0]


def test_an_import_assigns_nothing():
    assert "/n/" in str(imported(record_of("2005 /n/*Blatt"))[0].refusal)


@pytest.mark.parametrize(
    ("before", "provisional", "after"),
    [("Abaz", None, "Abaz"), ("Abaz", False, "Abvz"), ("Abqz", False, "Abvz"), ("Abxz", False, "Abxz")],
)
def test_the_status_is_as_asked_for_or_else_stays(before, provisional, after):
    assert lines(assigned("Blatt", record_type=before, provisional=provisional), "0500") == [f"0500 {after}"]


def test_a_further_number_does_not_take_an_editions_issn_as_its_issn_l():
    printed = assigned("Blatt", "0100 1", "1100 1990")
    assigned("Blatt", "4243 !1!", record_type="Obvz", qualifier="Online")
    assignment.assign(OPERATOR, printed.pk, qualifier="2001", close_previous=2000)
    assert lines(printed, "2005")[1].endswith(f"$l{N[2]}")
