from playwright.sync_api import expect

from catalog import store
from catalog.record import description
from catalog.record.issn import from_ordinal
from issn.models.applications import ReusableText
from issn.numbers import blocks
from tests.browser.steps import assert_accessible, box, button, enter, follow, log_in, send
from tests.catalog.web.api.conftest import api_as, openapi  # noqa: F401
from tests.issn.applications.cast import PRINT, applied
from tests.records import stored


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


def test_the_centre_picks_asks_corrects_and_approves(page, centre, client_as, api_as):  # noqa: F811
    blocks.register(store.Actor.operator(), from_ordinal(9_991_000), from_ordinal(9_991_001))
    earlier = stored("1100 1990", "2010 1343-9006*", title="Altes Blatt")
    ReusableText.objects.all().delete()
    ReusableText.objects.create(kind="question", name_en="Copy", name_de="Heft", text_en="A copy, please.")
    application = applied(api_as(None), PRINT | {"place": "Bnon"})
    enter(page, client_as(centre)).goto(application.get_absolute_url())

    box(page, "Qualifier").fill("Bonn")
    follow(page.get_by_role("group", name="Link to earlier title").get_by_role("button"))
    page.get_by_label("Title or ISSN of the other serial").fill("altes")
    follow(page.get_by_role("link", name="Choose Altes Blatt"))
    page.get_by_label("Close the earlier title").check()
    follow(button(page, "Take it myself"))
    page.get_by_role("combobox", name="Reusable question").select_option(label="Copy")
    follow(page.get_by_role("button", name="Reusable question"))
    expect(box(page, "Question")).to_have_value("A copy, please.")
    follow(button(page, "Ask back"))
    follow(button(page, "Correct the details"))
    page.get_by_label("Place").fill("Bonn")
    send(page)
    assert_accessible(page)
    follow(button(page, "Approve and assign"))

    expect(page.locator(".issn-card-title")).to_have_text("Das Musterblatt (Bonn)")
    earlier.refresh_from_db()
    assert description.years(earlier.record) == (1990, 2019)
    assert list(application.corrections.values_list("field", "after")) == [("place", "Bonn")]
