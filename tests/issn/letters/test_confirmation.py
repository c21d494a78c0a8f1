import subprocess

import pytest

from issn.models.letters import Letter
from tests.browser.steps import enter
from tests.pages import main_text
from tests.records import legacy

URL, BARCODE = "/confirmations/1144-875X", "/barcodes/1144-875X.svg"


@pytest.fixture(autouse=True)
def serial(db):
    return legacy("2005 1144-875X*Die @Rundschau$bBonn$l1234-5679", record_type="Abaz")


def test_it_shows_the_facts(client_as, centre, settings):
    settings.KEYTITLE_CENTRE_NAME = "Example Centre"
    text = main_text(client_as(centre).get(URL))
    for fact in ("Example Centre", "Die Rundschau (Bonn)", "1234-5679", "Print", "is provisional"):
        assert fact in text


def test_only_authorised_numbers_are_confirmed(client_as, centre):
    legacy("2005 1343-9006*")
    client = client_as(centre)
    for number in ("1343-9006", "1234-5679", "1144-8750", "x%00"):
        assert client.get(f"/confirmations/{number}").status_code == 404
        assert client.get(f"/barcodes/{number}.svg").status_code == 404


def test_staff_send_the_letter_to_an_address_that_they_type(client_as, centre):
    client = client_as(centre)
    assert client.post(URL, {"recipient": "press", "language": "en"}).status_code == 422
    client.post(URL, {"recipient": "press@example.org", "language": "en"})
    assert "Key title: Die Rundschau (Bonn)" in Letter.objects.get(recipient="press@example.org").body


def test_every_reader_gets_the_barcode(client_as, settings):
    client = client_as(None)
    assert "EAN 9771144875007" in client.get(BARCODE).text
    assert client.get(f"{BARCODE}?download")["Content-Disposition"].startswith("attachment")
    assert client.get(f"{BARCODE}?variant=5").status_code == 400
    settings.KEYTITLE_PUBLIC_READING = False
    assert client.get(BARCODE).status_code == 302


def test_a_scanner_reads_the_barcode_off_the_dark_page(page, client_as, centre, require_tool, tmp_path):
    scanner, picture = require_tool("zbarimg"), tmp_path / "page.png"
    enter(page, client_as(centre))
    page.emulate_media(color_scheme="dark")
    for variant, ean in (("", "9771144875007"), ("13", "9771144875137")):
        page.goto(f"{URL}?variant={variant}")
        page.screenshot(path=picture, full_page=True)
        read = subprocess.run(
            [scanner, "-q", "--nodbus", picture], capture_output=True, text=True, check=True
        )
        assert read.stdout == f"EAN-13:{ean}\n"
