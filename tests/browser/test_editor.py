import pytest
from playwright.sync_api import expect

from catalog import store
from tests.browser.steps import (
    assert_accessible,
    box,
    button,
    enter,
    follow,
    saved_lines,
    script_faults,
    send,
    settle,
    unanswered,
)
from tests.records import record_of, stored
from tests.support import PASSWORD


@pytest.fixture
def desk(page, client_as, cataloguer):
    problems = script_faults(page)
    yield enter(page, client_as(cataloguer))
    assert problems == []


def test_from_a_template_with_findings_a_fix_and_a_duplicate(desk):
    stored(title="Lohnbüro")
    desk.goto("/serials/new")
    follow(desk.get_by_role("link", name="Online journal"))
    box(desk, "Title").fill("Lohnbüro")
    box(desk, "ISSN").fill("1343-9007")
    desk.keyboard.press("ArrowLeft")
    settle(desk)
    expect(desk.locator("#row-2010-0")).to_contain_text("check digit")
    expect(box(desk, "ISSN")).to_be_focused()
    assert box(desk, "ISSN").evaluate("input => input.selectionStart") == 8
    expect(desk.locator("#remarks").get_by_role("link", name="Lohnbüro")).to_be_visible()
    assert_accessible(desk)
    desk.keyboard.press("Tab")
    button(desk, "Move to 2019").press("Enter")
    expect(desk.locator("[name='2019-0-0']")).to_be_focused()
    send(desk, "Control+s")
    assert {"0500 Obvz", "2019 1343-9007*"} <= {*saved_lines(desk)}


def test_pica3_marks_fixes_and_switching(desk):
    desk.goto("/serials/new/pica3")
    text = box(desk, "Record in PICA3")
    text.fill("0500 Abvz\n2010 1343-9006\n2013 |o|14692937*\n4000 Neu\nstray")
    expect(desk.locator(".sheet-lines [data-level=error]")).to_have_count(3)
    assert_accessible(desk)
    for fix in ("asterisk", "hyphen"):
        desk.get_by_role("button", name=fix).click()
        expect(desk.get_by_role("button", name=fix)).to_have_count(0)
        settle(desk)
    follow(button(desk, "Form"))
    expect(desk.get_by_role("alert")).to_contain_text("these lines first: 5.")
    desk.get_by_role("link", name="Line 5").click()
    desk.keyboard.type("4201 Note")
    follow(button(desk, "Form"))
    box(desk, "Title").fill("Neuer")
    follow(button(desk, "PICA3"))
    expect(text).to_have_value("0500 Abvz\n2010 1343-9006*\n2013 |o|1469-2937*\n4000 Neuer\n4201 Note\n")


def test_a_late_answer_is_dropped(desk):
    desk.goto("/serials/new")
    box(desk, "Title").fill("Neu")
    expect(desk.locator("#verdict")).to_have_text("No faults found")
    with unanswered(desk, "**/serials/new"):
        with desk.expect_request("**/serials/new"):
            box(desk, "Title").fill("")
        with desk.expect_event("requestfailed"):
            box(desk, "Title").fill("Neu")
    settle(desk)
    expect(desk.locator("#verdict")).to_have_text("No faults found")


def test_a_second_click_on_save_sends_nothing(desk):
    desk.goto("/serials/new")
    box(desk, "Title").fill("Neu")
    click_twice = """save => {
        const sent = [];
        addEventListener("submit", event => sent.push(!event.defaultPrevented) && event.preventDefault());
        save.click();
        save.click();
        return sent;
    }"""
    assert desk.locator("#save").evaluate(click_twice) == [True, False]


def test_the_form_follows_the_record_type(desk):
    desk.goto("/serials/new")
    numbers = desk.locator("[data-tag='2225']")
    desk.locator(".field-offers [value='2013']").click()
    codes = desk.locator("[name='2013-0-S'] option")
    desk.select_option("[name='0500-0-zdb']", "")
    box(desk, "Title").focus()
    settle(desk)
    expect(numbers).to_be_hidden()
    expect(codes).to_have_count(2)
    desk.select_option("[name='0500-0-medium']", "O")
    desk.select_option("[name='0500-0-zdb']", "z")
    settle(desk)
    expect(codes).to_have_count(5)
    numbers.get_by_role("textbox").fill("B 1")
    desk.select_option("[name='0500-0-zdb']", "")
    expect(numbers.get_by_text("is not allowed")).to_be_visible()


def test_a_conflict_shows_both_versions(desk):
    serial = stored()
    desk.goto(f"/serials/{serial.pk}/edit")
    store.save(store.Actor.operator(), record_of("2225 B 1", title="Theirs"), serial.pk, 1)
    box(desk, "Title").fill("Mine")
    send(desk, "Control+s")
    expect(desk.get_by_role("alert")).to_contain_text("Someone else")
    expect(desk.locator("#conflict ins")).to_have_text(["2225 B 1", "4000 Theirs", "4000 Mine"])
    expect(desk.locator("#conflict")).to_contain_text("You both changed 4000")
    assert_accessible(desk)
    follow(button(desk, "Apply my changes to version 2"))
    assert {"2225 B 1", "4000 Mine"} <= {*saved_lines(desk)}


@pytest.mark.parametrize("scripts", [True, False])
def test_work_survives_an_expired_log_in(
    browser, live_server, transactional_db, client_as, cataloguer, scripts
):
    with browser.new_context(
        base_url=live_server.url, locale="en-GB", java_script_enabled=scripts
    ) as context:
        page = enter(context.new_page(), client_as(cataloguer))
        page.goto("/serials/new/pica3")
        follow(button(page, "Form"))
        expect(box(page, "Title")).to_be_visible()
        context.clear_cookies()
        box(page, "Title").fill("Mine")
        if scripts:
            expect(page.locator("#verdict")).to_contain_text("Your log-in has expired")
        follow(button(page, "Save"))
        expect(box(page, "Your work")).to_contain_text("4000 Mine")
        if scripts:
            assert_accessible(page)
        page.get_by_label("Username").fill(cataloguer.username)
        page.get_by_label("Password").fill(PASSWORD)
        send(page)
        follow(button(page, "Save"))
        assert "4000 Mine" in saved_lines(page)


def test_checks_go_on_after_a_log_in_in_another_tab(desk):
    desk.goto("/serials/new")
    desk.context.add_cookies([{"name": "csrftoken", "value": "a" * 32, "domain": "localhost", "path": "/"}])
    box(desk, "Title").fill("Mine")
    expect(desk.locator("#verdict")).to_have_text("No faults found")
    send(desk, "Meta+s")
    assert "4000 Mine" in saved_lines(desk)


def test_a_rare_field_is_added_by_keyboard_and_the_work_stays(desk):
    desk.goto("/serials/new")
    box(desk, "Title").fill("Dünenpost")
    desk.locator("summary", has_text="More fields: Notes").press("Enter")
    button(desk, "Add: Staff remark").press("Enter")
    expect(box(desk, "Staff remark")).to_be_focused()
    desk.keyboard.type("Ask the publisher")
    expect(desk.locator(".field-offers [value='4700']")).to_be_hidden()
    follow(button(desk, "Save"))
    assert saved_lines(desk)[-2:] == ["4000 Dünenpost", "4700 Ask the publisher"]
