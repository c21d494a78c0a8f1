from playwright.sync_api import expect

from catalog.models import Serial
from tests.browser.steps import assert_accessible, follow, log_in, send
from tests.records import legacy, lines_of


def test_dismissing_reopening_and_fixing(page, cataloguer):
    legacy("2010 2366-3511*", title="Falsch")
    log_in(page, cataloguer)
    follow(page.get_by_role("link", name="Review", exact=True))
    assert_accessible(page)
    follow(page.get_by_role("link", name="Wrong check digit"))
    assert_accessible(page)
    page.get_by_label("Reason").fill("So printed")
    send(page)
    follow(page.get_by_role("link", name="Dismissed (1)"))
    expect(page.get_by_text("Dismissed by cataloguer")).to_be_visible()
    assert_accessible(page)
    follow(page.get_by_role("button", name="Reopen"))
    follow(page.get_by_role("link", name="To review (1)"))
    follow(page.get_by_role("button", name="Move to 2019"))
    expect(page.get_by_role("heading", name="Nothing to review")).to_be_visible()
    assert "2019 2366-3511*" in lines_of(Serial.objects.get().record)


def test_merging_from_a_finding_and_from_a_search(page, cataloguer):
    first = legacy("2010 2191-625X*", "4201 Alt", title="Erste")
    second = legacy("2010 2191-625X*", "2225 B 1", title="Zweite")
    legacy(title="Dritte")
    log_in(page, cataloguer)
    page.goto("/review/issn-shared")
    follow(page.get_by_role("link", name="Merge").first)
    follow(page.get_by_role("link", name="Let this one survive instead"))
    page.get_by_role("radio", name="4000 Erste").check()
    page.get_by_role("checkbox", name="4201 Alt").uncheck()
    assert_accessible(page)
    follow(page.get_by_role("button", name="Merge"))
    expect(page.get_by_text("The serials were merged.")).to_be_visible()
    merged = Serial.objects.get(pk=second.pk)
    assert lines_of(merged.record)[2:] == ["2010 2191-625X*", "2225 B 1", "4000 Erste"]

    page.goto(f"{first.get_absolute_url()}/merge")
    assert page.url.endswith(second.get_absolute_url())
    page.get_by_text("More actions").click()
    follow(page.get_by_role("link", name="Merge", exact=True))
    page.get_by_label("Title or ISSN of the other serial").fill("dritte")
    # No click on Find: the answers to it and to the typing would each replace the link below.
    expect(page.get_by_role("link", name="Choose Dritte")).to_be_visible()
    assert_accessible(page)
    follow(page.get_by_role("link", name="Choose Dritte"))
    follow(page.get_by_role("button", name="Merge"))
    expect(page.get_by_text("The serials were merged.")).to_be_visible()
    page.goto("/review")
    expect(page.get_by_role("heading", name="Nothing to review")).to_be_visible()
