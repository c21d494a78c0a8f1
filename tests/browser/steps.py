"""What the browser tests do alike."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from catalog.models import Serial
from tests.records import lines_of
from tests.support import PASSWORD


def log_in(page, user):
    page.context.clear_cookies()
    page.goto("/login")
    page.get_by_label("Username").fill(user.username)
    page.get_by_label("Password").fill(PASSWORD)
    button(page, "Log in").click()
    expect(button(page, "Log out")).to_be_visible()


def enter(page, client):
    """Share a client's log-in. No page is opened, so no late request of it can disturb the next one."""
    session = client.cookies["sessionid"].value
    page.context.add_cookies([{"name": "sessionid", "value": session, "domain": "localhost", "path": "/"}])
    return page


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def box(page, name):
    return page.get_by_role("textbox", name=name, exact=True)


def saved_lines(page):
    expect(page.get_by_text("The serial was saved.")).to_be_visible()
    return lines_of(Serial.objects.latest("id").record)


def assert_accessible(page):
    assert [violation["id"] for violation in Axe().run(page).response["violations"]] == []
