# ruff: noqa: F811  The fixtures are imported.

from urllib.parse import urlsplit

from playwright.sync_api import expect

from tests.browser.steps import assert_accessible, box, button, follow, saved_lines, script_faults
from tests.identity_provider import provider, running_provider  # noqa: F401


def through_the_provider(page, subject):
    button(page, "Log in through your institution").press("Enter")
    page.get_by_placeholder("sub").fill(subject)
    follow(button(page, "Authorize"))


def test_from_a_refusal_to_saved_work(page, provider, settings):
    settings.KEYTITLE_PUBLIC_READING = False
    # The mock's page names a style sheet on the internet.
    page.context.route(lambda url: urlsplit(url).hostname != "localhost", lambda route: route.abort())
    faults = script_faults(page)
    provider.knows("s1", preferred_username="anna")
    page.goto("/serials/new")
    assert_accessible(page)
    through_the_provider(page, "s1")
    expect(page.get_by_text("none of your groups")).to_be_visible()
    assert_accessible(page)

    provider.knows("s1", preferred_username="anna", groups=["serials"])
    follow(page.get_by_role("link", name="Log in"))
    through_the_provider(page, "s1")
    box(page, "Title").fill("Mine")

    page.context.clear_cookies()
    follow(button(page, "Save"))
    assert_accessible(page)
    with page.context.expect_page() as opened:
        page.get_by_role("link", name="Open a new tab").click()
    through_the_provider(opened.value, "s1")
    expect(opened.value.get_by_role("heading", name="anna")).to_be_visible()
    follow(button(page, "Continue with my work"))
    follow(button(page, "Save"))
    assert "4000 Mine" in saved_lines(page)
    assert faults == []
