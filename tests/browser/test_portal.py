"""A publisher's way from its link to a confirmation and a copy, in a register that is closed to strangers."""

from playwright.sync_api import expect

from tests.browser.steps import assert_accessible, button, follow, script_faults
from tests.issn.publishers.test_portal import PDF, contact, link, own  # noqa: F401


def test_a_publisher_fetches_a_confirmation_and_sends_a_copy(page, link, settings):  # noqa: F811
    settings.KEYTITLE_PUBLIC_READING = False
    faults = script_faults(page)
    page.goto(link)
    assert page.url.endswith("/publisher")
    assert_accessible(page)
    follow(page.get_by_role("link", name="Confirmation"))
    assert page.get_by_alt_text("EAN-13 barcode").evaluate("image => image.naturalWidth") > 0
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the barcode").click()
    assert download.value.path().read_text().startswith("<svg")
    follow(page.get_by_role("link", name="Your ISSNs"))
    follow(page.get_by_role("link", name="Upload a copy"))
    page.get_by_label("Cover").set_input_files(
        {"name": "a.pdf", "mimeType": "application/pdf", "buffer": PDF}
    )
    follow(button(page, "Upload a copy"))
    expect(page.get_by_text("Your copy has reached the centre.")).to_have_count(2)
    assert not faults
