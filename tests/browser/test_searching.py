from playwright.sync_api import expect

from tests.browser.steps import assert_accessible, follow, send, unanswered
from tests.records import stored


def test_suggestions_by_keyboard_and_mouse(page):
    first, second = stored(title="Das @Lohnbüro"), stored(title="Lohnsteuer")
    page.goto("/")
    box, options = page.get_by_role("combobox"), page.get_by_role("option")
    box.fill("lohn")
    expect(options).to_have_count(2)
    box.press("Escape")
    expect(options).to_have_count(0)
    expect(box).to_have_value("lohn")
    box.press("ArrowDown")
    expect(options).to_have_count(2)
    box.press("ArrowUp")
    expect(page.get_by_role("option", selected=True)).to_contain_text("Lohnsteuer")
    assert_accessible(page)
    send(page)
    assert page.url.endswith(second.get_absolute_url())
    page.get_by_label("Search the register").fill("das lohnbue")
    follow(options.first)
    assert page.url.endswith(first.get_absolute_url())


def test_a_late_answer_is_dropped(page):
    stored(title="Lohnsteuer")
    page.goto("/")
    with unanswered(page, "**/suggestions?q=slow"):
        with page.expect_request("**/suggestions?q=slow"):
            page.get_by_role("combobox").fill("slow")
        with page.expect_event("requestfailed", lambda request: request.url.endswith("slow")):
            page.get_by_role("combobox").fill("lohn")
    expect(page.get_by_role("option")).to_contain_text("Lohnsteuer")


def test_filter_sort_export_and_browse_on_a_phone_without_javascript(page, browser, live_server):
    stored("2005 2191-3331*Annual review", "1100 1990", title="Annual review")
    stored("1100 2020", title="Book review")
    stored(title="Review", record_type="Obvz")
    size = {"width": 375, "height": 700}
    with browser.new_context(
        base_url=live_server.url, locale="en-GB", java_script_enabled=False, viewport=size
    ) as context:
        phone = context.new_page()
        phone.goto("/search?q=review")
        expect(phone.get_by_role("link", name="Print 2")).to_be_hidden()
        phone.get_by_text("Filters").click()
        follow(phone.get_by_role("link", name="Print 2"))
        phone.get_by_text("Sort: Best match").click()
        follow(phone.get_by_role("link", name="Newest first"))
        expect(phone.locator(".result-title")).to_have_text(["Book review", "Annual review"])
        phone.get_by_text("Export", exact=True).click()
        with phone.expect_download() as download:
            phone.get_by_role("link", name="PICA3").click()
        assert download.value.path().read_text().count("4000 ") == 2
        follow(phone.get_by_role("link", name="Key titles"))
        phone.get_by_label("Jump to a word").fill("ann")
        send(phone)
        expect(phone.locator(".key-title")).to_contain_text("2191-3331")
    for address in ("/search?q=annu&medium=print", "/key-titles", "/search?q=review&medium=print"):
        page.goto(address)
        assert_accessible(page)
    page.get_by_text("Export", exact=True).click()
    page.keyboard.press("Escape")
    expect(page.get_by_role("link", name="PICA3")).to_be_hidden()


def test_the_advanced_search_by_keyboard_on_a_phone(page):
    stored("1100 1990", "4030 Kiel : Quelle", title="Sole")
    stored("1100 2001", "4030 Kiel : Quelle", title="Salz")
    page.set_viewport_size({"width": 375, "height": 700})
    page.goto("/")
    follow(page.get_by_role("link", name="Advanced search"))
    page.get_by_label("Place").fill("kiel")
    page.keyboard.press("Tab")
    page.keyboard.press("Tab")
    page.keyboard.type("95")
    send(page)
    expect(page.locator(".finding-error")).to_contain_text("is no year")
    assert_accessible(page)
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    page.get_by_label("Year").fill("1995")
    send(page)
    expect(page.locator(".result-title")).to_have_text(["Sole"])
