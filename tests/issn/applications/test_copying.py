import pytest

from catalog.models import Revision, Serial, SruSource
from catalog.record import description, record_type, tags
from catalog.record.authorised import current_authorisation
from catalog.search.links import editions
from tests.issn.applications.test_drafts import Tab
from tests.pages import main_text, texts
from tests.records import record_of, stored
from tests.sru_sources import hits, neighbour, take  # noqa: F401

PRINT = ("0100 010000011", "1100 1999", "4000 Musterblatt : Nachrichten", "4201 Notiz")


@pytest.fixture
def mock(neighbour):  # noqa: F811
    SruSource.objects.filter(pk=neighbour.source.pk).update(namespace="k10plus")
    neighbour.holds(record_of(*PRINT))
    return neighbour


def search(tab, mock, medium="print"):
    posted = tab.client.post(f"{tab.url}/draft", tab.inputs | {"copy": f"{tab.prefix}{medium}_basis"})
    return hits(tab.client, mock.source, url=posted.url)


def copied(tab, mock, medium="print", at=0):
    tab.show(take(tab.client, search(tab, mock, medium), at))
    return tab


def test_with_no_source_the_page_offers_nothing(staff, application):
    assert "another catalogue" not in main_text(staff.get(application.get_absolute_url()))


@pytest.mark.parametrize("code", ["Abv", "Abvz", "Abqz", "Apvz"])
def test_the_taken_record_stays_in_the_draft_and_becomes_the_serial(
    staff, client_as, colleague, application, mock, numbers, code
):
    mock.holds(record_of(*PRINT, record_type=code))
    copied(Tab(staff, application), mock).press("note", note="Found in the union catalogue")
    assert not Serial.objects.exists()
    later = Tab(client_as(colleague), application)
    assert "Copied from Neighbour" in main_text(later.page)
    assert later.press("approve") == 200
    serial, online = Serial.objects.order_by("pk")
    record = serial.record
    assert (serial.address, record_type.code(record)) == ("k10plus:010000011", "Abvz")
    assert (description.years(record)[0], description.place(record)) == (1999, "Bonn")
    assert (current_authorisation(record).issn, record.value(tags.TITLE, "d")) == (numbers[0], "Nachrichten")
    assert (online.title, editions(serial)) == ("Das Musterblatt", [serial, online])
    assert "Copied from Neighbour" in Revision.objects.get(serial=serial, version=1).note


def test_two_copied_editions_keep_their_one_link(staff, application, mock, numbers):
    mock.holds(
        record_of(*PRINT, "4243 Online-Ausg.!01000002X!"),
        record_of("0100 01000002X", "4243 Druckausg.!010000011!", record_type="Obvz"),
    )
    tab = copied(copied(Tab(staff, application), mock), mock, "online")
    assert tab.press("approve") == 200
    serials = list(Serial.objects.order_by("pk"))
    assert [one.record.values("039D", "9") for one in serials] == [["01000002X"], ["010000011"]]
    assert {description.issn_l(one.record) for one in serials} == {numbers[0]}


def test_the_centre_is_warned_of_an_issn_and_can_remove_the_copy(staff, application, mock):
    mock.holds(record_of(*PRINT, "2005 1343-9006*Musterblatt"))
    tab = copied(Tab(staff, application), mock)
    assert "has ISSN 1343-9006 already" in main_text(tab.page)
    tab.press("draft", clear=f"{tab.prefix}print_basis")
    assert "1343-9006" not in main_text(tab.page)


def test_a_record_in_another_medium_cannot_be_taken(staff, application, mock):
    tab = Tab(staff, application)
    assert not texts(search(tab, mock, "online"), "//form")
    token = search(tab, mock).context["result"]["hits"][0].token
    assert staff.post(f"{tab.url}/copy/{tab.prefix}online_basis", {"copied": token}).status_code == 400


def test_a_copy_that_came_in_meanwhile_stops_the_approval_until_ours_is_chosen(
    staff, application, mock, numbers
):
    mock.holds(record_of(*PRINT, "2110 2573422-1"))
    tab = copied(Tab(staff, application), mock)
    ours = stored("2110 2573422-1")
    assert tab.press("approve") == 409
    assert f"already belongs to serial {ours.pk}" in main_text(tab.page)
    [link] = texts(search(tab, mock), "//a[contains(@href, 'print_serial')]")
    assert link.startswith("Use this serial")
    assert tab.press("approve", print_serial=ours.pk) == 200
    assert Serial.objects.count() == 2


def test_nobody_approves_a_copy_that_they_have_not_seen(
    staff, client_as, colleague, application, mock, numbers
):
    earlier = Tab(client_as(colleague), application)
    copied(Tab(staff, application), mock)
    assert earlier.press("approve") == 409
    assert earlier.press("approve") == 200
