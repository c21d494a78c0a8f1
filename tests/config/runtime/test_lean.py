"""The lean path gives what Django's own handler gives."""

import base64
import json
import re
from datetime import timedelta
from itertools import product
from urllib.parse import unquote

import pytest
from django.contrib.auth.models import Permission
from django.core.handlers.wsgi import WSGIHandler
from django.db import OperationalError
from django.test import RequestFactory
from django.utils import timezone

from catalog import store
from catalog.accounts import tokens
from catalog.accounts.models import ApiToken
from catalog.models.prepared import PreparedStatement
from catalog.web import limits
from config.runtime.http_guards import check_headers
from tests.live_requests import lean_application
from tests.records import record_of, stored

pytestmark = pytest.mark.django_db(transaction=True)
LOOK_UP, SRU = "/api/v1/issn/2191-625X", "/sru?query=bath.issn=2191-625X"
PLAIN = [LOOK_UP, SRU, "/oai?verb=Identify", "/api/v1/serials?q=Lohnbüro", f"{LOOK_UP}?year=x"]
OTHERS = [
    *(f"/api/v1/issn/{typed}" for typed in ("2191625x", "1611-5961", "2366-3510", "2191-6250", "x", "%FF")),
    "/api/v1/issn/2191%E2%80%93625X",
    "/api/v1/serials/{id}",
    "/api/v1/serials/999999",
    "/api/v1/reconcile/preview/{id}",
    "/api/v1/issn-l",
    "/api/v1/batches",
    "/api/v1/nothing",
    "/sru/any?query=(",
    "/sru/%E2%80%93?" + "&a" * 25_001,
    "/oai?verb=ListIdentifiers&metadataPrefix=oai_dc",
]
HEADERS = [
    {"HTTP_ACCEPT_LANGUAGE": "de-AT,en;q=0.5"},
    {"HTTP_COOKIE": "django_language=de"},
    {"HTTP_COOKIE": "balancer=3"},
    {"HTTP_HOST": "elsewhere.example"},
    {"HTTP_HOST": "localhost:8000", "HTTP_X_FORWARDED_PROTO": "https"},
    {"HTTP_ORIGIN": "https://elsewhere.example"},
    {"HTTP_AUTHORIZATION": "Bearer wrong"},
    {"HTTP_AUTHORIZATION": "Bearer"},
    {"REQUEST_METHOD": "HEAD"},
    {"REQUEST_METHOD": "OPTIONS", "HTTP_ACCESS_CONTROL_REQUEST_METHOD": "GET"},
    {"SERVER_PROTOCOL": "HTTP/1.0"},
]


def send(application, path, **extra):
    started = []
    environ = RequestFactory().get(path).environ | extra
    environ["PATH_INFO"] = unquote(path.partition("?")[0], "latin-1")
    answer = application(environ, lambda *head: started.extend(head))
    body = b"".join(answer)
    getattr(answer, "close", lambda: None)()
    headers = [(name, value) for name, value in sorted(started[1]) if name != "Expires"]
    return int(started[0][:3]), headers, re.sub(rb"<responseDate>[^<]*", b"", body), isinstance(answer, list)


def assert_same(requests):
    short, long = lean_application(), WSGIHandler()
    for path, extra in requests:
        assert send(short, path, **extra)[:3] == send(long, path, **extra)[:3], (path[:80], extra)


@pytest.fixture
def serial():
    stored("2013 |p|2191-625X*", record_type="Obvz")
    return stored("2005 2191-625X*Das @Lohnbüro <2003 ->$l2191-625X$z1611-5961", title='"serial":{Lohnbüro')


@pytest.fixture
def secret(reader):
    return tokens.issue(reader)[1]


@pytest.mark.parametrize("public", [True, False])
def test_both_ways_give_the_same_answers(serial, secret, settings, public):
    settings.KEYTITLE_PUBLIC_READING = public
    basic = base64.b64encode(f"any:{secret}".encode()).decode()
    callers = [{}, {"HTTP_AUTHORIZATION": f"Bearer {secret}"}, {"HTTP_AUTHORIZATION": f"Basic {basic}"}]
    paths = [path.format(id=serial.pk) for path in PLAIN + OTHERS]
    assert_same([*product(paths, callers), *product(PLAIN, HEADERS)])


def test_both_ways_insist_on_https(serial, settings):
    settings.SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    settings.SECURE_SSL_REDIRECT, settings.SECURE_HSTS_SECONDS = True, 60
    assert_same(product(PLAIN, [{"HTTP_X_FORWARDED_PROTO": "https"}, {}]))
    assert send(lean_application(), LOOK_UP)[0] == 301


def test_both_ways_report_an_outage(serial, secret, monkeypatch):
    def fail(*_):
        raise OperationalError("Gone.")

    monkeypatch.setattr(PreparedStatement, "raw_rows", fail)
    caller = {"HTTP_AUTHORIZATION": f"Bearer {secret}", "HTTP_ACCEPT_LANGUAGE": "de"}
    assert_same([(LOOK_UP, caller), (SRU, caller)])
    assert [send(lean_application(), path, **caller)[0] for path in (LOOK_UP, SRU)] == [503, 503]


def test_both_ways_report_a_full_queue(serial, monkeypatch):
    monkeypatch.setattr(limits.PAGES, "limit", 0)
    paths = [f"{SRU}&maximumRecords=100", "/api/v1/serials?q=x&limit=100"]
    with_ticket = {limits.TICKET: limits.Ticket()}
    assert_same(product(paths, [with_ticket]))
    assert [send(lean_application(), path, **with_ticket)[0] for path in paths] == [429, 429]


def test_only_requests_without_a_session_are_lean(serial, secret):
    application = lean_application()
    for path in PLAIN:
        assert send(application, path)[3]
        assert send(application, path, HTTP_AUTHORIZATION=f"Bearer {secret}")[3]
        assert not send(application, path, HTTP_COOKIE="sessionid=any")[3]


def test_an_unreadable_header_is_refused_each_time(serial):
    application = check_headers(lean_application())
    sent = [{"HTTP_ACCEPT": "*/*"}, {"HTTP_ACCEPT": "a\x00"}, {"CONTENT_LENGTH": "x"}] * 2
    assert [send(application, LOOK_UP, **extra)[0] for extra in sent] == [200, 400, 400] * 2


def test_a_save_shows_at_once():
    application, serial = lean_application(), stored("2010 2191-625X*", title="Vorher")
    send(application, LOOK_UP)
    store.save(store.Actor.operator(), record_of("2010 2191-625X*", title="Nachher"), serial.pk, 1)
    assert json.loads(send(application, LOOK_UP)[2])["matches"][0]["serial"]["title"] == "Nachher"


def test_a_change_of_rights_counts_on_the_next_request(serial, reader, secret, settings):
    settings.KEYTITLE_PUBLIC_READING = False
    application, token = lean_application(), ApiToken.objects.all()
    account, role = type(reader).objects.filter(pk=reader.pk), reader.groups.get()
    permission = Permission.objects.get(codename="view_serial")
    for change, expected in [
        (lambda: None, [200, 200]),
        (lambda: token.update(revoked_at=timezone.now()), [401, 401]),
        (lambda: token.update(revoked_at=None, expires_at=timezone.now()), [401, 401]),
        (lambda: token.update(expires_at=timezone.now() + timedelta(days=1)), [200, 200]),
        (lambda: account.update(is_active=False), [401, 401]),
        (lambda: account.update(is_active=True), [200, 200]),
        (lambda: reader.groups.remove(role), [403, 401]),
        (lambda: reader.user_permissions.add(permission), [200, 200]),
        (reader.user_permissions.clear, [403, 401]),
        (lambda: account.update(is_superuser=True), [200, 200]),
    ]:
        change()
        answers = [send(application, path, HTTP_AUTHORIZATION=f"Bearer {secret}") for path in (LOOK_UP, SRU)]
        assert [answer[0] for answer in answers] == expected


@pytest.mark.parametrize("public", [True, False])
def test_a_look_up_with_a_token_is_one_query(serial, secret, settings, django_assert_num_queries, public):
    settings.KEYTITLE_PUBLIC_READING = public
    application, caller = lean_application(), {"HTTP_AUTHORIZATION": f"Bearer {secret}"}
    first = send(application, LOOK_UP, **caller)
    with django_assert_num_queries(1):
        assert send(application, LOOK_UP, **caller) == first


@pytest.mark.parametrize("path", [LOOK_UP, SRU])
def test_the_use_of_a_token_is_noted(secret, path):
    before = timezone.now()
    ApiToken.objects.update(last_used_at=before - timedelta(minutes=2))
    send(lean_application(), path, HTTP_AUTHORIZATION=f"Bearer {secret}")
    assert ApiToken.objects.get().last_used_at >= before
