from pathlib import Path

from catalog.models import Serial
from tests.browser.steps import assert_accessible, enter, follow
from tests.catalog.transfer.uploads.steps import pica3, previewed, run_worker
from tests.records import legacy


def test_from_file_to_report(page, client):
    legacy("0100 1", "2225 B 1403", title="Blatt")
    file = pica3(1, "Blatt", "2225 B 14003") + pica3(2, "Bote", "2010 1343-9007*")
    file += pica3(3, "Amtsblatt", "2005 1343-9006*Amtsblatt")
    errors = []
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    enter(page, client)
    page.goto("/")
    follow(page.get_by_role("link", name="Import"))
    page.locator("[type=file]").set_input_files({"name": "new.txt", "mimeType": "", "buffer": file.encode()})
    with page.expect_response("**/progress"):  # Only a later request can then learn of the result.
        follow(page.get_by_role("button", name="Upload and preview"))
    page.get_by_role("progressbar").wait_for()
    run_worker()
    page.get_by_text("2225 B 14003").wait_for()
    assert_accessible(page)
    follow(page.get_by_role("button", name="Import"))
    page.get_by_role("progressbar").wait_for()
    run_worker()
    page.get_by_role("heading", name="Report").wait_for()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the report").click()
    assert "Amtsblatt" in Path(download.value.path()).read_text()
    assert sorted(Serial.objects.values_list("title", flat=True)) == ["Blatt", "Bote"]
    assert errors == []


def test_choosing_the_title_column(page, client):
    enter(page, client)
    page.goto(previewed(client, "Wer,Was,ISSN\nAda Brock,Dachsbau,9910-1122\n").get_absolute_url())
    assert_accessible(page)
    page.get_by_role("combobox", name="Was").select_option("title")
    follow(page.get_by_role("button", name="Preview with these columns"))
    run_worker()
    page.get_by_role("heading", name="This is a preview").wait_for()
    assert page.get_by_role("combobox", name="Was").input_value() == "title"
