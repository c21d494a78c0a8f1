from datetime import timedelta

import pytest
from django.utils import timezone

from catalog.accounts.clients import client_address
from issn.applications import submitting
from issn.models.applications import Application, Submission
from issn.models.letters import Letter
from tests.issn.applications.cast import API, APPLICANT, BOTH, PRINT, form_data, leaked

pytestmark = pytest.mark.django_db


def test_applying_needs_no_account_even_if_reading_does(client, settings):
    settings.KEYTITLE_PUBLIC_READING = False
    assert client.get("/apply").status_code == 200
    page = client.post("/apply", form_data(BOTH, PRINT | {"title": "<b>Zwei</b>"}), follow=True)
    application = Application.objects.get()
    assert page.request["PATH_INFO"] == application.status_path
    assert "&lt;b&gt;Zwei" in page.text
    assert not leaked(page.text)
    assert (page["X-Robots-Tag"], page["Referrer-Policy"]) == ("noindex, nofollow", "same-origin")
    assert f"http://testserver{application.status_path}" in Letter.objects.get().body


def test_a_double_submit_makes_one_application(client):
    first, second = (client.post("/apply", form_data(PRINT)) for _ in range(2))
    assert first.url == second.url
    assert (Application.objects.count(), Letter.objects.count()) == (1, 1)
    assert client.post("/apply", form_data(PRINT), REMOTE_ADDR="192.0.2.9").url != first.url


def test_adding_and_removing_keep_what_was_typed(client):
    unfinished = {"title": "Zwei", "start": "soon", "earlier_issn": "12"}
    added = client.post("/apply", form_data(PRINT, unfinished, add=""))
    assert [form["title"].value() for form in added.context["publications"]] == [
        "Das Musterblatt",
        "Zwei",
        None,
    ]
    assert "finding-error" not in added.text
    removed = client.post("/apply", form_data(PRINT, unfinished, remove=0))
    [form] = removed.context["publications"]
    assert {name: form[name].value() for name in unfinished} == unfinished
    assert len(leaked(removed.text)) == 5
    assert len(client.post("/apply", form_data(*[{}] * 10, add="")).context["publications"]) == 10
    assert not Application.objects.exists()


@pytest.mark.parametrize(
    ("field", "typed"),
    [
        ("title", " \x00 "),
        ("url", ""),
        ("url", "javascript:alert(1)"),
        ("url", "ftp://example.org"),
        ("url", "https://[x"),
        ("start", "2020-13"),
        ("start", "9999"),
        ("language", "zzz"),
        ("earlier_issn", "1234-5678"),
    ],
)
def test_bad_input_is_named(client, anyone, field, typed):
    page = client.post("/apply", form_data(BOTH | {field: typed}))
    assert (page.status_code, list(page.context["publications"][0].errors)) == (422, [field])
    answer = anyone.post(API, APPLICANT | {"publications": [BOTH | {field: typed}]})
    assert {error["member"] for error in answer.json()["errors"]} == {f"publications[0].{field}"}


def test_typing_is_forgiven(client):
    typed = {
        "title": "Das\x1fMuster\nblatt",
        "start": "3/2020",
        "url": "example.org",
        "earlier_issn": "ISSN 13439006",
    }
    client.post("/apply", form_data(BOTH | typed))
    stored = Application.objects.get().publications.values_list(*typed).get()
    assert stored == ("Das Muster blatt", "2020-03", "https://example.org", "1343-9006")


@pytest.mark.parametrize("count", [0, 11])
def test_the_api_takes_one_to_ten_publications(anyone, count):
    assert anyone.post(API, APPLICANT | {"publications": [PRINT] * count}).status_code == 400


def test_the_honeypot_stops_the_form(client):
    assert client.post("/apply", form_data(PRINT, homepage="x")).status_code == 422
    assert not Application.objects.exists()


def test_rate_limits(client, anyone, api, staff, monkeypatch):
    monkeypatch.setattr(submitting, "MOST_FROM_ONE_ADDRESS", 2)
    monkeypatch.setattr(submitting, "MOST_OVERALL", 3)
    now = timezone.now()
    monkeypatch.setattr(timezone, "now", lambda: now)

    def send(title, address="192.0.2.1"):
        return client.post("/apply", form_data(PRINT | {"title": title}), REMOTE_ADDR=address)

    assert api.post(API, APPLICANT | {"publications": [BOTH | {"title": "By post"}]}).status_code == 201
    assert [send(title).status_code for title in "AB"] == [302, 302]
    Submission.objects.update(at=now)
    refused = send("Kept title")
    assert (refused.status_code, "Kept title" in refused.text) == (429, True)
    assert refused["Retry-After"] == "3600"
    assert send("C", "192.0.2.2").status_code == 302
    assert anyone.post(API, APPLICANT | {"publications": [PRINT]}).status_code == 429
    assert staff.post("/apply", form_data(PRINT)).status_code == 302
    assert api.post(API, APPLICANT | {"publications": [BOTH]}).status_code == 201
    assert "192.0.2" not in str(list(Submission.objects.values()))
    Submission.objects.update(at=now - timedelta(hours=1))
    assert send("D").status_code == 302
    assert Submission.objects.count() == 1


def test_a_forwarded_address_counts_only_behind_the_proxy(rf, settings):
    request = rf.get("/", headers={"X-Forwarded-For": "192.0.2.1, 2001:db8::7"})
    assert client_address(request) == "127.0.0.1"
    settings.SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    assert client_address(request) == "2001:db8::"
