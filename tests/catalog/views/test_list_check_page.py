import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.records import stored
from tests.tables import KBART, rows_of, workbook

pytestmark = pytest.mark.django_db


def test_an_upload_is_downloaded_without_sending_it_again(client):
    file = SimpleUploadedFile("list.xlsx", workbook([["Title", "ISSN"], ["A", 1480227]]))
    shown = client.post("/check", {"file": file})
    answer = client.post("/check", {"checked": shown.context["packed"], "format": "csv"})
    assert [row["ISSN: cleaned"] for row in rows_of(answer.streaming_content)] == ["0148-0227"]


def test_pasted_text_stays_text(client):
    stored("2010 1469-2937*", record_type="Obvz")
    text = client.post("/check", {"text": KBART + "A\t1469-2937\t<b>12\tX"}).text
    assert "this is the ISSN of the online edition" in text
    assert "<b>12" not in text


def test_a_list_too_large_for_the_page_asks_for_the_file_again(client, settings):
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 4100
    assert "choose the file again" in client.post("/check", {"text": "1343-9006"}).text


@pytest.mark.parametrize(
    ("data", "cause"),
    [({}, "Choose a file"), ({"text": "hello"}, "No ISSNs were found"), ({"checked": "x"}, "is damaged")],
)
def test_refusals_name_the_cause(client, data, cause):
    answer = client.post("/check", data)
    assert answer.status_code == 400
    assert cause in answer.text
