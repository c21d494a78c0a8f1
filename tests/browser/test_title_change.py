from playwright.sync_api import expect

from tests.browser.steps import assert_accessible, button, enter, follow, send
from tests.issn.blocks import N, add_block, assigned


def test_a_merger_from_the_menu_to_the_timeline(page, client_as, centre):
    add_block()
    first = assigned("Stadtblatt", "0100 1", "1100 1990", "4030 Bonn")
    assigned("Stadtblatt", "1100 2004", "4243 !1!", record_type="Obvz", qualifier="Online")
    assigned("Landbote", "1100 1950")
    enter(page, client_as(centre))
    page.goto(first.get_absolute_url())
    page.get_by_text("ISSN actions").click()
    follow(page.get_by_role("link", name="Title change, merger or split"))
    page.get_by_label("New title", exact=True).fill("Stadt und Land")
    follow(button(page, "Add an old title"))
    page.get_by_label("Title or ISSN", exact=True).fill("Landbote")
    follow(page.get_by_role("link", name="Choose Landbote"))
    page.get_by_label("First year of the new title").fill("2020")
    send(page)
    expect(page.locator("#outcome")).to_contain_text(f"{N[4]} Stadt und Land (Online)")
    assert_accessible(page)
    follow(button(page, "Save as shown"))
    expect(page.get_by_text(f"Newly assigned: ISSN {N[3]}, {N[4]}.")).to_be_visible()
    expect(page.locator("main")).to_contain_text("Landbote")
