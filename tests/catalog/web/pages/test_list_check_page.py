import gzip

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from catalog.transfer import list_check_process
from catalog.web.pages import list_check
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
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 8200
    assert "choose the file again" in client.post("/check", {"text": "1343-9006"}).text


@pytest.mark.parametrize(
    ("data", "cause"),
    [({}, "Choose a file"), ({"text": "?"}, "No ISSNs were found"), ({"checked": "x"}, "is damaged")],
)
def test_refusals_name_the_cause(client, data, cause):
    answer = client.post("/check", data)
    assert answer.status_code == 400
    assert cause in answer.text


@pytest.mark.parametrize(
    "text",
    [
        pytest.param("ISSN\n" + ("1343-9006|" * 101 + "\n") * 1000, id="numbers"),
        pytest.param("ISSN\n" + "1343-9007\n" * 10_001, id="faulty"),
        pytest.param("1343-9006\t" * 21, id="columns"),
    ],
)
def test_a_stranger_may_check_only_so_much(client, text):
    answer = client.post("/check", {"text": text})
    assert answer.status_code == 400
    assert "you can check up to 100,000 ISSNs" in answer.text


def test_an_account_may_check_more(client_as, reader):
    assert client_as(reader).post("/check", {"text": "1343-9006\t" * 21}).status_code == 200


def test_reading_a_strangers_list_is_ended_when_it_costs_too_much(client, monkeypatch):
    monkeypatch.setattr(list_check_process, "CPU_SECONDS", 1)
    file = SimpleUploadedFile("list.gz", gzip.compress(b"1;2,3|4\t" * 2_000_000))
    answer = client.post("/check", {"file": file})
    assert answer.status_code == 400
    assert "too much work" in answer.text


def test_titles_are_matched_in_steps_up_to_a_limit(client, monkeypatch):
    monkeypatch.setattr(list_check, "STEP_SECONDS", 0)
    monkeypatch.setattr(list_check, "MOST_ANONYMOUS_TITLES", 2)
    stored("2010 1469-2937*", title="Imkerkalender")
    first = client.post("/check", {"text": "Imkerkalender\n" * 3})
    assert "1 of 2 titles" in first.text
    last = client.post("/check", {"checked": first.context["packed"], "step": "next"})
    assert "Not all titles were checked" in last.text
    answer = client.post("/check", {"checked": last.context["packed"], "format": "csv"})
    assert [row["match"] for row in rows_of(answer.streaming_content)] == ["sure", "sure", "unchecked"]


def test_choices_are_kept_and_only_candidates_can_be_chosen(client, monkeypatch):
    monkeypatch.setattr(list_check, "STEP_SECONDS", 60)
    serial = stored("2010 1469-2937*", title="Imkerkalender")
    shown = client.post("/check", {"text": "Title\tISSN\n" + "=<b>Lohn\t1469-2937\n" * 3})
    assert "<b>Lohn" not in shown.text
    state = {"checked": shown.context["packed"]}
    assert client.post("/check", {**state, "row-0": serial.pk + 1}).status_code == 400
    state = {"checked": client.post("/check", {**state, "row-0": serial.pk}).context["packed"]}
    rows = rows_of(client.post("/check", {**state, "row-1": "none", "format": "csv"}).streaming_content)
    assert [(row["matched ISSN"], row["match"], row["settled"], bool(row["warning"])) for row in rows] == [
        ("1469-2937", "sure", "settled", False),
        ("", "none", "settled", True),
        ("", "none", "", True),
    ]
    assert rows[0]["Title"] == "'=<b>Lohn"


def test_the_columns_can_be_changed(client):
    first = client.post("/check", {"text": "Title,ISSN,Old ISSN\nOtter,9910-0916,9910-1122\n"})
    assert [row["meaning"] for row in first.context["table"]["rows"]] == ["title", "issn", "issn"]
    changes = {"checked": first.context["packed"], "column-list-1": "ignore", "column-list-2": "issn"}
    second = client.post("/check", changes)
    assert [line.verdict.cell.number for line in second.context["lines"]] == ["9910-1122"]
