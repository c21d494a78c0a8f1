"""From a reader's report to the changed record."""

from playwright.sync_api import expect

from tests.browser.steps import enter, follow, send
from tests.issn.blocks import lines
from tests.issn.change_requests.conftest import online, serial  # noqa: F401


def test_a_report_is_adjusted_and_accepted(page, serial, online, centre, client_as):  # noqa: F811
    page.goto(f"/serials/{serial.pk}")
    follow(page.get_by_role("link", name="Report a change"))
    page.get_by_label("It has a new publisher").check()
    page.get_by_label("New title, publisher").fill("Neuer Verlag")
    page.get_by_label("Email address").fill("reader@example.org")
    send(page)
    expect(page.get_by_text("The centre will tell you")).to_be_visible()

    enter(page, client_as(centre))
    page.goto("/centre/change-requests")
    follow(page.get_by_role("link", name="Musterblatt"))
    page.get_by_label("New place").fill("Köln")
    send(page)
    expect(page.get_by_text("Köln : Neuer Verlag")).to_have_count(2)
    assert lines(serial, "4030") == ["4030 Bonn : Alter Verlag"]
    follow(page.get_by_role("button", name="Accept and save"))
    expect(page.get_by_text("The change request is accepted.")).to_be_visible()
    assert lines(online, "4030") == ["4030 Köln : Neuer Verlag"]
