from playwright.sync_api import expect

from catalog.models import Serial
from tests.browser.steps import assert_accessible, log_in
from tests.records import legacy, lines_of


def test_dismissing_reopening_and_fixing(page, cataloguer):
    legacy("2010 2366-3511*", title="Falsch")
    log_in(page, cataloguer)
    page.get_by_role("link", name="Review", exact=True).click()
    assert_accessible(page)
    page.get_by_role("link", name="Wrong check digit").click()
    assert_accessible(page)
    page.get_by_label("Reason").fill("So printed")
    page.get_by_label("Reason").press("Enter")
    page.get_by_role("link", name="Dismissed (1)").click()
    expect(page.get_by_text("Dismissed by cataloguer")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("button", name="Reopen").click()
    page.get_by_role("link", name="To review (1)").click()
    page.get_by_role("button", name="Move to 2019").click()
    expect(page.get_by_role("heading", name="Nothing to review")).to_be_visible()
    assert "2019 2366-3511*" in lines_of(Serial.objects.get().record)


def test_merging_from_a_finding_and_from_a_search(page, cataloguer):
    first = legacy("2010 2191-625X*", "4201 Alt", title="Erste")
    second = legacy("2010 2191-625X*", "2225 B 1", title="Zweite")
    legacy(title="Dritte")
    log_in(page, cataloguer)
    page.goto("/review/issn-shared")
    page.get_by_role("link", name="Merge").first.click()
    page.get_by_role("link", name="Let this one survive instead").click()
    page.get_by_role("radio", name="4000 Erste").check()
    page.get_by_role("checkbox", name="4201 Alt").uncheck()
    assert_accessible(page)
    page.get_by_role("button", name="Merge").click()
    expect(page.get_by_text("The serials were merged.")).to_be_visible()
    merged = Serial.objects.get(pk=second.pk)
    assert lines_of(merged.record)[2:] == ["2010 2191-625X*", "2225 B 1", "4000 Erste"]

    page.goto(f"{first.get_absolute_url()}/merge")
    assert page.url.endswith(second.get_absolute_url())
    page.get_by_text("More actions").click()
    page.get_by_role("link", name="Merge", exact=True).click()
    page.get_by_label("Title or ISSN of the other serial").fill("dritte")
    page.get_by_role("button", name="Find").click()
    assert_accessible(page)
    page.get_by_role("link", name="Choose Dritte").click()
    page.get_by_role("button", name="Merge").click()
    expect(page.get_by_text("The serials were merged.")).to_be_visible()
    page.goto("/review")
    expect(page.get_by_role("heading", name="Nothing to review")).to_be_visible()
