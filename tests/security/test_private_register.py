"""With public reading off, a stranger learns nothing about the serials."""

# ruff: noqa: F401, F811
import re
from html import unescape

import pytest
from django.core.handlers.wsgi import WSGIHandler
from django.core.signals import request_started
from django.db import close_old_connections
from django.test import RequestFactory

from catalog.models import AuthorisedIssn, Serial
from catalog.record import description, issn, tags
from issn.models.applications import Application
from tests.issn.applications.cast import API, APPLICANT, PRINT, form_data
from tests.live_requests import lean_application
from tests.records import stored
from tests.security.routes import ALWAYS_OPEN, TABLE
from tests.security.walking import ask, refused, samples

UNKNOWN_ISSN = "2366-3510"
DOCUMENT_NUMBER = "KT-4711-Z"
# The description of the API has these in its fixed text, whatever the register holds.
EXAMPLES = {"/api/v1/schema": "Asia-Pacific review 1343-9006"}
QUESTIONS = [
    "/api/v1/serials?q=insel",
    "/sru?operation=searchRetrieve&version=1.2&query=leuchtturm",
    "/oai?verb=ListRecords&metadataPrefix=oai_dc",
    "/nowhere",
    "/serials/{serial}/nowhere",
]


@pytest.fixture
def secrets_in(samples):
    """Lists the titles, key titles, document numbers and ISSNs that a text gives away."""
    stored(f"2225 {DOCUMENT_NUMBER}", title="Amtsblatt der Insel")
    rows = [
        (
            serial.title,
            *serial.record.values(tags.DOCUMENT_NUMBER, "0"),
            *description.own_issns(serial.record),
        )
        for serial in Serial.objects.all()
    ]
    rows += AuthorisedIssn.objects.values_list("key_title", "issn")
    secrets = {value.replace("@", "") for row in rows for value in row if value}
    secrets |= {value.replace("-", "") for value in secrets if issn.read(value)}
    return lambda text, typed="": [one for one in secrets if one in unescape(text) and one not in typed]


def whole(response):
    return f"{response.status_code} {response.headers} {response.body}"


def test_no_route_gives_anything_away(client, samples, secrets_in, settings):
    assert secrets_in(client.get("/search?q=leuchtturm").text)
    assert DOCUMENT_NUMBER in secrets_in(DOCUMENT_NUMBER)
    settings.KEYTITLE_PUBLIC_READING = False
    # Whoever has the link to an application may read it, so this one is the stranger's own.
    client.post("/apply", form_data(PRINT))
    samples["secret"] = Application.objects.latest("pk").token
    absent = samples | {
        "serial": 987_654,
        "unnumbered": 987_654,
        "issn": UNKNOWN_ISSN,
        "application": 987_654,
    }
    closed = [row.address for row in TABLE if row not in ALWAYS_OPEN]
    for address in [*(row.address for row in TABLE), *QUESTIONS]:
        for method in ("GET", "POST"):
            known, unknown = address.format(**samples), address.format(**absent)
            answer = ask(client, method, known)
            assert not secrets_in(whole(answer), typed=EXAMPLES.get(known, known)), (method, known)
            if address in closed:
                assert refused(answer) or answer.status_code == 405, (method, known)
            if unknown != known:
                other = ask(client, method, unknown)
                assert other.status_code == answer.status_code, (method, known)
                assert visible_text(other.body) == visible_text(answer.body), (method, known)


def visible_text(html):
    return re.sub(r"<[^>]*>", "", html)


def test_applying_does_not_tell_what_is_registered(client, samples, secrets_in, settings):
    settings.KEYTITLE_PUBLIC_READING = False
    registered = Serial.objects.get(pk=samples["serial"]).title
    outcomes = []
    for title, number in [(registered, samples["issn"]), ("Nie erschienen", UNKNOWN_ISSN)]:
        publication = PRINT | {"title": title, "earlier_issn": number, "other_edition_issn": number}
        answers = [
            client.post("/apply", form_data(publication | {"start": "soon"})),
            client.post("/apply", form_data(publication), follow=True),
            client.post(API, APPLICANT | {"publications": [publication]}, content_type="application/json"),
        ]
        assert not secrets_in(" ".join(answer.text for answer in answers), typed=f"{title} {number}")
        outcomes.append([(answer.status_code, answer.text.count("finding")) for answer in answers])
    assert outcomes[0] == outcomes[1]
    assert [status for status, _ in outcomes[0][1:]] == [200, 201]


def test_the_lean_path_is_closed_too(db, settings):
    application, statuses = lean_application(), []
    environ = RequestFactory().get(f"/api/v1/issn/{UNKNOWN_ISSN}").environ
    request_started.disconnect(close_old_connections)
    try:
        for settings.KEYTITLE_PUBLIC_READING in (True, False):
            application(dict(environ), lambda status, _headers: statuses.append(status))
    finally:
        request_started.connect(close_old_connections)
    assert statuses == ["404 Not Found", "401 Unauthorized"]
