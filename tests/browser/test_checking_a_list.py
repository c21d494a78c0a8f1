from playwright.sync_api import expect

from catalog.web.pages import list_check
from tests.browser.steps import assert_accessible, button
from tests.records import stored
from tests.tables import rows_of


def test_steps_run_by_themselves_and_a_doubt_is_settled_by_keyboard(page, monkeypatch):
    monkeypatch.setattr(list_check, "STEP_SECONDS", 0)
    stored("2010 0028-0836*", title="Nature")
    stored("2010 1476-4687*", title="Nature", record_type="Obvz")
    page.goto("/check")
    page.get_by_label("Or paste a list").fill("Nature\nImkerkalender\nLohnsteuer")
    page.get_by_role("button", name="Check", exact=True).click()
    expect(page.get_by_role("radio")).to_have_count(3)
    assert_accessible(page)
    page.get_by_role("radio").first.press("ArrowDown")
    with page.expect_download() as started:
        button(page, "Download as CSV").last.press("Enter")
    row = rows_of([started.value.path().read_bytes()])[0]
    assert (row["matched ISSN"], row["match"]) == ("1476-4687", "sure")
