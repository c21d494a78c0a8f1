from playwright.sync_api import expect

from catalog import store
from catalog.record.issn import from_ordinal
from issn.numbers import blocks
from tests.browser.steps import assert_accessible, follow, log_in, send


def test_from_the_application_to_the_look_up_of_both_issns(page, centre):
    printed, online = from_ordinal(9_991_000), from_ordinal(9_991_001)
    blocks.register(store.Actor.operator(), printed, online)

    page.goto("/")
    follow(page.get_by_role("navigation", name="Main").get_by_role("link", name="Apply for an ISSN"))
    page.get_by_role("textbox", name="Publisher").fill("Example Press")
    page.get_by_label("Contact person").fill("Editorial office")
    page.get_by_label("Email address").fill("office@example.org")
    page.get_by_role("textbox", name="Title", exact=True).fill("The Invented review")
    page.get_by_role("combobox", name="Medium").select_option("both")
    follow(page.get_by_role("button", name="Add a publication"))
    follow(page.get_by_role("button", name="Remove publication 2"))
    page.get_by_label("Place").fill("Bonn")
    page.get_by_label("First issue").fill("2020")
    page.get_by_label("Frequency").select_option("q")
    page.get_by_role("main").get_by_label("Language").fill("Englisch")
    page.get_by_label("Web address").fill("example.org/review")
    assert_accessible(page)
    page.get_by_label("Web address").focus()
    send(page)
    expect(page.get_by_role("heading", name="The centre is reviewing")).to_be_visible()
    status_url = page.url

    log_in(page, centre)
    page.goto("/centre/applications")
    follow(page.get_by_role("link", name="Example Press"))
    assert_accessible(page)
    page.get_by_label("Qualifier").first.press("Enter")  # It must not approve.
    follow(page.get_by_role("button", name="Approve and assign"))
    expect(page.get_by_text("The application is approved.")).to_be_visible()

    page.context.clear_cookies()
    page.goto(status_url)
    expect(page.locator(".issn-card-number")).to_have_text([printed, online])
    for number, qualifier in ((printed, "Print"), (online, "Online")):
        page.goto(f"/issn/{number}")
        expect(page.get_by_role("main")).to_contain_text(f"The Invented review ({qualifier})")
        expect(page.get_by_role("main")).not_to_contain_text("office@example.org")
