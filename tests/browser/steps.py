"""What the browser tests do alike.

Playwright acts on an element as soon as it is there, which may be before its page's scripts are. So whatever
leads to another page goes through ``follow`` or ``send``.
"""

from contextlib import contextmanager

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from catalog.models import Serial
from tests.records import lines_of
from tests.support import PASSWORD


def follow(target):
    """Click, and wait until the next page has loaded."""
    with target.page.expect_navigation():
        target.click()


def send(page, key="Enter"):
    """Press a key, and wait until the next page has loaded."""
    with page.expect_navigation():
        page.keyboard.press(key)


def settle(page):
    """Wait until the page has loaded, and no answer that would redraw it is on its way."""
    page.wait_for_load_state()
    expect(page.locator("[aria-busy=true], .htmx-request, .htmx-settling")).to_have_count(0)


def log_in(page, user):
    page.context.clear_cookies()
    page.goto("/login")
    page.get_by_label("Username").fill(user.username)
    page.get_by_label("Password").fill(PASSWORD)
    follow(button(page, "Log in"))
    expect(button(page, "Log out")).to_be_visible()


def enter(page, client):
    """Share a client's log-in, without opening a page."""
    session = client.cookies["sessionid"].value
    page.context.add_cookies([{"name": "sessionid", "value": session, "domain": "localhost", "path": "/"}])
    return page


def script_faults(page):
    """A list that grows with each uncaught error and each breach of the content security policy."""
    faults = []
    page.on("pageerror", lambda error: faults.append(error.message))
    page.on("console", lambda message: "Security Policy" in message.text and faults.append(message.text))
    return faults


@contextmanager
def unanswered(page, address):
    """Hold back the next request to this address for the length of the block."""
    held = []
    page.route(address, lambda route, _request: held.append(route), times=1)
    yield
    [route] = held
    route.abort()  # Or else Playwright's task for it is left pending, and complains during a later test.


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def box(page, name):
    return page.get_by_role("textbox", name=name, exact=True)


def saved_lines(page):
    expect(page.get_by_text("The serial was saved.")).to_be_visible()
    return lines_of(Serial.objects.latest("id").record)


def assert_accessible(page):
    settle(page)
    assert [violation["id"] for violation in Axe().run(page).response["violations"]] == []
