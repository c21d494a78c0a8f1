"""Sending, serving and erasing evidence."""

import struct
import zlib
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection
from django.test import Client
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from django.utils import timezone
from lxml import html

from issn.evidence import files
from issn.models import Application, Evidence
from tests.issn.applications.cast import API, PRINT, form_data
from tests.issn.evidence.samples import JPEG, PDF, PNG, picture, send, upload

_HEADER = b"IHDR" + struct.pack(">II", 60_000, 60_000) + PNG[24:29]
PNG_BOMB = PNG[:12] + _HEADER + struct.pack(">I", zlib.crc32(_HEADER)) + PNG[33:]
_FRAME = JPEG.index(b"\xff\xc0")
JPEG_BOMB = JPEG[: _FRAME + 5] + struct.pack(">HH", 60_000, 60_000) + JPEG[_FRAME + 9 :]
UNFIT = {
    "html": (b"<html><script>alert(1)</script>%PDF-1.4 %%EOF", "not a PDF"),
    "svg": (b'<svg xmlns="http://www.w3.org/2000/svg" onload="alert(1)"/>', "not a PDF"),
    "gif": (picture("GIF"), "not a PDF"),
    "empty": (b"", "not a PDF"),
    "png signature": (PNG[:8] + b"<script>alert(1)</script>", "damaged"),
    "half a png": (PNG[: len(PNG) // 2], "damaged"),
    "half a pdf": (PDF[: len(PDF) // 2], "damaged"),
    "half a jpeg with a thumbnail": (picture("JPEG", comment=JPEG)[:-200], "damaged"),
    "png bomb": (PNG_BOMB, "megapixels"),
    "jpeg bomb": (JPEG_BOMB, "megapixels"),
}


def held_keys(response):
    return html.fromstring(response.text).xpath("//input[@name='held_file'][@checked]/@value")


def test_the_centre_gets_what_was_sent_and_never_as_active_content(client, api, staff, application):
    sent = [("a.pdf", PDF), ("b.html", PNG), ("c.JPEG", JPEG + b"a camera's trailer")]
    assert [send(client, application, *one).status_code for one in sent] == [201] * 3
    listed = api.get(f"{API}/{application.pk}").json()["files"]
    assert [one["media_type"] for one in listed] == ["application/pdf", "image/png", "image/jpeg"]
    for one, (name, content), saved_as in zip(listed, sent, ["a.pdf", "b.html.png", "c.JPEG"], strict=True):
        page_url = f"/centre/files/{one['id']}"
        for response in (api.get(one["url"]), staff.get(page_url)):
            assert (one["name"], response.content) == (name, content)
            assert response["Content-Disposition"] == f'attachment; filename="{saved_as}"'
            assert response["X-Content-Type-Options"] == "nosniff"
            assert response["Content-Security-Policy"].startswith("sandbox;")
            assert "no-store" in response["Cache-Control"]
        assert (Client().get(one["url"]).status_code, Client().get(page_url).status_code) == (401, 302)
    for public in (application.status_path, f"{API}/status/{application.token}"):
        assert "a.pdf" not in client.get(public).text


@pytest.mark.parametrize("case", UNFIT)
def test_content_decides(client, application, case):
    content, reason = UNFIT[case]
    response = send(client, application, content=content)
    assert (response.status_code, Evidence.objects.count()) == (422, 0)
    assert reason in response.json()["detail"]


def test_a_name_stays_text(client, staff, application):
    send(client, application, "../<img src=x onerror=a>ü\u202e;.png")
    page = html.fromstring(staff.get(application.get_absolute_url()).text)
    assert page.xpath("//a/bdi/text()") == ["<img src=x onerror=a>ü;.png"]
    disposition = staff.get(Evidence.objects.get().get_absolute_url())["Content-Disposition"]
    assert disposition == "attachment; filename*=utf-8''%3Cimg%20src%3Dx%20onerror%3Da%3E%C3%BC%3B.png"


def test_the_size_is_bounded(client, application):
    largest = JPEG.ljust(files.MOST_BYTES)
    assert send(client, application, content=largest + b" ").status_code == 413
    assert send(client, application, content=largest).json()["size"] == files.MOST_BYTES


def test_bad_requests(client, api, application):
    address = f"{API}/status/{application.token}/files"
    assert client.post(address, {}, content_type="application/json").status_code == 415
    assert client.post(address, {"other": upload()}).status_code == 400
    assert client.post(address, {"file": [upload(), upload()]}).status_code == 400
    assert send(client, application, issn="1343-9006").status_code == 422
    api.post(f"{API}/{application.pk}/reject", {"reason": "A book"}, format="json")
    assert send(client, application).status_code == 409
    assert not Evidence.objects.exists()


@pytest.mark.django_db(transaction=True)
def test_the_number_is_bounded_when_files_come_at_once(application):
    def one(at):
        try:
            return send(Client(), application, f"{at}.png").status_code
        finally:
            connection.close()

    with ThreadPoolExecutor(7) as pool:
        statuses = sorted(pool.map(one, range(14)))
    assert (statuses, Evidence.objects.count()) == ([201] * 10 + [409] * 4, 10)


def test_the_rate_is_limited_and_the_form_says_which_file_it_lost(client, application, monkeypatch):
    monkeypatch.setattr(files, "MOST_FROM_ONE_ADDRESS", 1)
    send(client, application)
    assert int(send(client, application)["Retry-After"]) > 3_000
    response = client.post("/apply", form_data(PRINT, file=upload()))
    assert (response.status_code, Application.objects.count()) == (429, 1)
    assert "“cover.png” is not attached" in response.text


def test_a_form_that_comes_back_keeps_its_files(client, db):
    chosen = [upload(), upload("wrong.png", b"<html>"), upload("imprint.pdf", PDF)]
    back = client.post("/apply", form_data(PRINT, file=chosen))
    assert (back.status_code, Application.objects.count()) == (422, 0)
    assert "“wrong.png” is not attached" in back.text
    assert not files.attached().exists()
    back = client.post("/apply", form_data(PRINT, held_file=held_keys(back), add=""))
    for _click in range(2):
        assert client.post("/apply", form_data(PRINT, held_file=held_keys(back))).status_code == 302
    stored = Application.objects.get().files.all()
    assert [(one.name, bytes(one.content)) for one in stored] == [("cover.png", PNG), ("imprint.pdf", PDF)]
    assert Evidence.with_erased.count() == 2


def test_an_abandoned_file_goes_and_a_late_form_is_told(client, application):
    send(client, application)
    keys = held_keys(client.post("/apply", form_data(PRINT, email="", file=upload())))
    Evidence.objects.update(at=timezone.now() - timedelta(days=2))
    files.tidy_up()
    assert list(Evidence.objects.values_list("application", "sender")) == [(application.pk, "")]
    assert "Choose it again" in client.post("/apply", form_data(PRINT, held_file=keys)).text


def test_a_form_that_breaks_off_in_a_file_is_no_application(client, db):
    body = encode_multipart(BOUNDARY, form_data(PRINT, file=upload()))[:-500]
    assert client.generic("POST", "/apply", body, MULTIPART_CONTENT).status_code == 400
    assert not Application.objects.exists()


def test_the_forms_need_their_csrf_token(application):
    for address in ("/apply", application.status_path):
        posted = form_data(PRINT, file=upload(), send_files="")
        assert Client(enforce_csrf_checks=True).post(address, posted).status_code == 403


def test_an_answer_comes_with_its_files_or_not_at_all(client, api, application):
    api.post(f"{API}/{application.pk}/ask", {"question": "The cover?"}, format="json")
    back = client.post(application.status_path, {"answer": "", "file": upload()})
    assert (back.status_code, application.files.count()) == (422, 0)
    client.post(application.status_path, {"answer": "Here", "held_file": held_keys(back)})
    application.refresh_from_db()
    assert (application.state, application.files.get().name) == ("open", "cover.png")


def test_deleting_and_erasing_leave_nothing(client, api, staff, application):
    ids = [send(client, application, f"{at}.png").json()["id"] for at in range(3)]
    assert api.delete(f"/api/v1/files/{ids[0]}").status_code == 204
    assert "1.png" in staff.get(f"/centre/files/{ids[1]}/delete").text
    staff.post(f"/centre/files/{ids[1]}/delete")
    assert application.files.get().name == "2.png"
    api.delete(f"{API}/{application.pk}/contact")
    assert [api.get(f"/api/v1/files/{pk}").status_code for pk in ids] == [404] * 3
    assert {(one.name, bytes(one.content)) for one in Evidence.with_erased.all()} == {("", b"")}
