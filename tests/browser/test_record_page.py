from playwright.sync_api import expect

from tests.browser.steps import assert_accessible, enter, follow, log_in, script_faults, send
from tests.families import chain
from tests.records import stored


def choose(page, action):
    page.get_by_text("More actions").click()
    follow(page.get_by_role("link", name=action))


def test_an_edition_a_link_and_a_revert(page, cataloguer):
    problems = script_faults(page)
    stored("1100 1950$b1989", title="Alte Blätter")
    serial = stored("1100 1990", "2010 1343-9006*", title="Neue Hefte")
    log_in(page, cataloguer)
    page.goto(serial.get_absolute_url())

    choose(page, "Create the online edition")
    page.get_by_label("ISSN of the new edition").fill("1469-2937")
    create = page.get_by_role("button", name="Create the online edition")
    # What the first click of a double click does: the form is sent, and its answer is never shown.
    create.evaluate("({form}) => fetch(form.action, {method: 'POST', body: new FormData(form)})")
    follow(create)
    expect(page.get_by_text("This edition is already in the register.")).to_be_visible()
    follow(page.get_by_role("region", name="Other editions").get_by_role("link", name="Neue Hefte"))

    choose(page, "Link another serial")
    page.get_by_label("Title or ISSN of the other serial").fill("Alte")
    expect(page.get_by_role("link", name="Choose Alte Blätter")).to_be_visible()
    assert_accessible(page)
    follow(page.get_by_role("link", name="Choose Alte Blätter"))
    page.get_by_label("An earlier title").check()
    follow(page.get_by_role("button", name="Link the serials"))
    expect(page.locator(".timeline a")).to_contain_text("Alte Blätter")

    choose(page, "Remove a link")
    follow(page.get_by_role("button", name="Unlink Alte Blätter"))
    expect(page.get_by_role("status")).to_contain_text("removed from both")
    expect(page.locator(".timeline")).to_have_count(0)

    follow(page.get_by_role("link", name="History"))
    expect(page.locator("del")).to_contain_text("Alte Blätter")
    assert_accessible(page)
    follow(page.get_by_role("link", name="Revert to version 3"))
    follow(page.get_by_role("button", name="Revert"))
    follow(page.get_by_role("link", name="MARC 21", exact=True))
    expect(page.locator("pre")).to_contain_text("Alte Blätter")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download MARCXML").click()
    assert download.value.suggested_filename == f"serial-{serial.pk}.xml"
    assert problems == []


def test_the_picker_asks_for_a_log_in_that_has_expired(page, client_as, cataloguer):
    enter(page, client_as(cataloguer)).goto(f"{stored().get_absolute_url()}/link")
    page.context.clear_cookies()
    with page.expect_navigation():
        page.get_by_label("Title or ISSN of the other serial").fill("Alte")
    expect(page.get_by_role("heading", name="Log in")).to_be_visible()


def test_a_family_of_100_on_a_phone_in_the_dark(page):
    page.set_viewport_size({"width": 360, "height": 740})
    page.emulate_media(color_scheme="dark")
    page.goto(chain(100)[50].get_absolute_url())
    page.get_by_text("The titles as a list").click()
    assert_accessible(page)
    follow(page.get_by_role("link", name="Show all 100 titles"))
    expect(page.locator(".timeline-row")).to_have_count(100)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.locator(".timeline a").last.focus()
    send(page)
    expect(page.get_by_role("heading", level=1)).to_have_text("Title 100")
