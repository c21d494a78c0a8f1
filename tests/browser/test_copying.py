# ruff: noqa: F811
from playwright.sync_api import expect

from catalog.models import Serial, SruSource
from tests.browser.steps import assert_accessible, enter, follow, send
from tests.issn.applications.cast import PRINT, applied
from tests.issn.applications.conftest import numbers  # noqa: F401
from tests.records import record_of, stored
from tests.sru_sources import neighbour  # noqa: F401

THEIRS = record_of("0100 010000011", "2010 1343-9006*", "4000 Das @Musterblatt", "4030 Bonn : Beispielverlag")


def test_a_cataloguer_copies_while_another_source_is_slow(
    page, live_server, client_as, cataloguer, neighbour
):
    stored("2010 2191-625X*", title="Musterblatt für Kinder")
    SruSource.objects.create(name="Twin", address=f"{live_server.url}/sru", enabled=True)
    neighbour.holds(THEIRS)
    neighbour.may_answer.clear()
    enter(page, client_as(cataloguer)).goto("/serials/new")
    follow(page.get_by_role("link", name="Copy from another catalogue"))
    page.get_by_label("ISSN or title").fill("Musterblatt")
    send(page)
    expect(page.get_by_role("region", name="Twin")).to_contain_text("Held here")
    expect(page.get_by_role("region", name="Neighbour").get_by_text("Searching…")).to_be_visible()
    neighbour.may_answer.set()
    expect(take := page.get_by_role("button", name="Take as draft")).to_be_visible()
    assert_accessible(page)
    follow(take)
    follow(page.locator("#save"))
    expect(page.locator("h1")).to_have_text("Das Musterblatt")
    assert Serial.objects.latest("pk").address == "dnb:010000011"


def test_the_centre_approves_with_a_copy(page, client_as, api_as, centre, neighbour, numbers):
    neighbour.holds(THEIRS)
    enter(page, client_as(centre)).goto(applied(api_as(None), PRINT).get_absolute_url())
    follow(page.get_by_role("button", name="Search the sources"))
    follow(page.get_by_role("button", name="Take as draft"))
    expect(page.get_by_text("has ISSN 1343-9006 already")).to_be_visible()
    assert_accessible(page)
    follow(page.get_by_role("button", name="Approve and assign"))
    expect(page.locator("main")).to_contain_text(numbers[0])
    assert Serial.objects.get().address == "dnb:010000011"
