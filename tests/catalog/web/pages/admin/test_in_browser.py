from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.steps import follow, send
from tests.catalog.web.pages.admin.pages import LIST, authorised_lines
from tests.support import PASSWORD


def test_the_centre_adds_and_removes_a_number_on_accessible_pages(page, centre, serial):
    violations = {}

    def inspect(name):
        for violation in Axe().run(page).response["violations"]:
            violations[name, violation["id"]] = [node["html"] for node in violation["nodes"]]

    page.goto(f"{LIST}add/")
    page.fill("[name=username]", centre.username)
    page.fill("[name=password]", PASSWORD)
    send(page)
    page.get_by_label("Serial", exact=True).fill("schmuck")
    page.get_by_label("ISSN", exact=True).fill("2191625x")
    follow(page.get_by_role("button", name="Save", exact=True))
    page.get_by_role("radio", name="Schmuck-Magazin").check()
    inspect("form")
    follow(page.get_by_role("button", name="Save", exact=True))
    expect(page.get_by_text("ISSN 2191-625X was saved")).to_be_visible()
    inspect("list")
    follow(page.get_by_role("link", name="2191-625X"))
    follow(page.get_by_role("link", name="Delete"))
    expect(page.get_by_text("The serial stays")).to_be_visible()
    inspect("delete")
    follow(page.get_by_role("button", name="Remove the field"))
    expect(page.get_by_text("was removed")).to_be_visible()
    assert len(authorised_lines(serial)) == 2
    assert violations == {}
