from datetime import timedelta

import pytest
from django.utils import timezone

from catalog import store
from catalog.record import record_type
from catalog.search.history import valid_in_year
from catalog.search.lookup import look_up
from issn.delivery import work_lists
from issn.models import LedgerEntry
from issn.numbers import issn_l, life_cycle
from issn.numbers.assignment import assign
from issn.numbers.cancellation import cancel
from issn.numbers.title_change import change_title
from issn.refusals import InvalidRequestError, KeyTitleTakenError
from tests.issn.blocks import OPERATOR, N, add_block, assigned, fresh, lines
from tests.records import legacy, stored

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def block(db):
    return add_block()


@pytest.fixture
def pair(block):
    printed = assigned("Blatt", "0100 1", "1100 1990", "1500 /1ger", "4030 Bonn")
    online = assigned("Blatt", "4243 !1!", record_type="Obvz", qualifier="Online")
    issn_l.link_editions(OPERATOR, printed.pk, online.pk)
    return printed, online


def cancelled_match(number):
    return next(match for match in look_up(number)["matches"] if "cancelled" in match["roles"])


def test_provisional_confirmed_suppressed(cataloguer):
    serial = assigned("Blatt", provisional=True)
    assert look_up(N[0])["matches"][0]["status"] == "provisional"
    with pytest.raises(store.NotAllowedError, match="provisional"):
        store.save(
            store.Actor.of(cataloguer), record_type.with_status(serial.record, "v"), serial.pk, serial.version
        )
    for status, shown in (("suppressed", "suppressed"), ("confirmed", None)):
        life_cycle.set_status(OPERATOR, serial.pk, status)
        assert look_up(N[0])["matches"][0].get("status") == shown


def test_overdue_for_a_copy():
    for title, first_year in (("Alt", 2020), ("Angekündigt", 2900), ("Neu", 2020)):
        assigned(title, f"1100 {first_year}", provisional=True)
    LedgerEntry.objects.filter(issn__in=N[:2]).update(at=timezone.now() - timedelta(days=400))
    assert [row.issn for row in work_lists.overdue()] == [N[0]]


def test_cancelling_a_double_assignment_leads_to_the_other_serial():
    first, second = assigned("Blatt"), assigned("Doppelt")
    entry = cancel(OPERATOR, second.pk, N[1], "Doppelt vergeben", N[0])
    assert lines(first, "2005") + lines(second, "2005") == [f"2005 {N[0]}*Blatt$l{N[0]}$m{N[1]}$z{N[1]}"]
    assert (cancelled_match(N[1])["replaced_by"], entry.reason) == (N[0], "Doppelt vergeben")
    with pytest.raises(store.RulesBrokenError, match="cancelled"):
        store.revert(OPERATOR, second.pk, fresh(second).version, 2)


def test_cancelling_with_no_replacement_gives_the_editions_a_valid_issn_l(pair):
    printed, online = pair
    cancel(OPERATOR, printed.pk, N[0], "Nie gedruckt")
    assert lines(printed, "2005") == [f"2005 $z{N[0]}"]
    assert lines(online, "2005", "2013") == [f"2005 {N[1]}*Blatt (Online)$l{N[1]}$m{N[0]}"]
    assert cancelled_match(N[0])["replaced_by"] is None


def test_cancelling_for_the_next_free_number(pair):
    printed, online = pair
    assert cancel(OPERATOR, printed.pk, N[0], "Falsch gedruckt", "/n/").replacement == N[2]
    assert lines(printed, "2005") == [f"2005 {N[2]}*Blatt$l{N[2]}$m{N[0]}$z{N[0]}"]
    assert lines(online, "2005", "2013") == [
        f"2005 {N[1]}*Blatt (Online)$l{N[2]}$m{N[0]}",
        f"2013 |p|{N[2]}*",
    ]


def test_every_edition_of_the_replacement_records_the_cancelled_issn_l(pair):
    cancel(OPERATOR, assigned("Doppelt").pk, N[2], "Doppelt vergeben", N[0])
    assert lines(pair[1], "2005") == [f"2005 {N[1]}*Blatt (Online)$l{N[0]}$m{N[2]}"]


def test_cancelling_an_earlier_number_leaves_the_present_ones_issn_l(pair):
    printed, online = pair
    assign(OPERATOR, printed.pk, qualifier="2001", close_previous=2000)
    cancel(OPERATOR, printed.pk, N[0], "Falsch gedruckt", "/n/")
    assert lines(printed, "2005")[1].endswith(f"$l{N[2]}")
    assert lines(online, "2005") == [f"2005 {N[1]}*Blatt (Online)$l{N[3]}$m{N[0]}"]


@pytest.mark.parametrize("stated", ["2010 2191-3331*", "2010 2191-3331*$l2191-3331"])
def test_a_cancelled_number_that_is_still_stated_is_not_passed_on(stated):
    printed, online = legacy("2005 2191-3331*Blatt", stated), stored(record_type="Obvz")
    cancel(OPERATOR, printed.pk, "2191-3331", "Irrtum")
    issn_l.link_editions(OPERATOR, printed.pk, online.pk)
    assign(OPERATOR, online.pk)
    assert lines(online, "2005", "2013") == [f"2005 {N[0]}*Testzeitschrift$l{N[0]}"]


def test_a_suppressed_number_replaces_none():
    serial = assigned("Blatt")
    life_cycle.set_status(OPERATOR, assigned("Nie erschienen").pk, "suppressed")
    with pytest.raises(InvalidRequestError, match="suppressed"):
        cancel(OPERATOR, serial.pk, N[0], "Irrtum", N[1])


@pytest.mark.parametrize(
    ("reason", "replacement"), [(" ", ""), ("Grund", N[0]), ("Grund", "2191-625X"), ("Grund", "x")]
)
def test_a_cancellation_needs_a_reason_and_a_real_replacement(reason, replacement):
    with pytest.raises(InvalidRequestError):
        cancel(OPERATOR, assigned("Blatt").pk, N[0], reason, replacement)


def test_a_major_title_change(pair):
    old, old_online = pair
    new = change_title(OPERATOR, old.pk, "Das neue Blatt", 2005).serial
    assert lines(old, "1100", "2005") == ["1100 1990$b2004", f"2005 {N[0]}*Blatt <1990-2004>$l{N[0]}"]
    assert lines(new, "1100", "2005", "2013", "4030", "4243", "4244") == [
        "1100 2005",
        f"2005 {N[2]}*Das @neue Blatt <2005 ->$l{N[2]}",
        "4030 Bonn",
        "4244 f#Fortsetzung von!1!Blatt",
    ]
    assert lines(old, "4244") == [f"4244 s#Fortgesetzt durch!{new.address}!Das @neue Blatt"]
    new_online = change_title(OPERATOR, old_online.pk, "Das neue Blatt", 2005, qualifier="Online").serial
    assert issn_l.members(N[2]) == [new, new_online]
    for year, numbers in ((1980, []), (2004, [N[0]]), (2005, [N[2]])):
        found = valid_in_year([fresh(old), new], year).values()
        assert [[validity.issn for validity in some] for some in found] == [numbers, numbers]


def test_a_refused_title_change_changes_nothing(pair):
    with pytest.raises(KeyTitleTakenError):
        change_title(OPERATOR, pair[1].pk, "Blatt", 2005)
    assert lines(pair[1], "4244") == []


@pytest.mark.parametrize(("year", "numbers"), [(1999, ["1432-8313"]), (2002, []), (2010, ["1611-0323"])])
def test_which_of_one_record_s_issns_was_valid(year, numbers):
    serial = stored("2005 1432-8313*Schmuck <1997-2001>", "2005 1611-0323*Schmuck (2003) <2003 ->")
    assert [validity.issn for validity in valid_in_year([serial], year)[serial.pk]] == numbers


def test_generated_2005s_are_authorised_or_removed():
    kept, dropped = legacy("2005 2191-3331*", title="Recht"), legacy("2005 2191-625X*")
    assert work_lists.generated().count() == 2
    life_cycle.authorise(OPERATOR, kept.pk, "21913331")
    life_cycle.remove_generated(OPERATOR, dropped.pk, "2191-625X")
    assert lines(kept, "2005") + lines(dropped, "2005") == ["2005 2191-3331*Recht$l2191-3331"]
    with pytest.raises(store.ConflictError, match="already authorised"):
        life_cycle.remove_generated(OPERATOR, kept.pk, "2191-3331")


def test_delivery_marks_all_or_none(pair):
    with pytest.raises(InvalidRequestError, match=N[5]):
        life_cycle.mark_for_delivery(OPERATOR, [N[0], N[5]])
    assert work_lists.undelivered().count() == 2
    life_cycle.mark_for_delivery(OPERATOR, N[:2])
    life_cycle.mark_for_delivery(OPERATOR, N[1:2], ready=False)
    assert lines(pair[0], "2005")[0].endswith("$pexi")
    assert [row.issn for row in work_lists.undelivered()] == [N[1]]


def test_a_generated_issn_can_lose_its_mark_but_not_get_one():
    legacy("2005 2191-3331*$pexi")
    life_cycle.mark_for_delivery(OPERATOR, ["2191-3331"], ready=False)
    assert not work_lists.ready().exists()
    with pytest.raises(InvalidRequestError):
        life_cycle.mark_for_delivery(OPERATOR, ["2191-3331"])
