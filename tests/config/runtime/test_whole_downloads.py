"""`.ci/proxy` tries the same with curl, granian and nginx."""

import pytest
from django.db import OperationalError
from django.test import RequestFactory

from catalog.search.results import Search
from config.wsgi import application
from tests.records import legacy

pytestmark = pytest.mark.django_db(transaction=True)

PATHS = ["/search/export?format=marc", "/api/v1/issn-l"]
OLD = [
    {"SERVER_PROTOCOL": "HTTP/1"},
    {"SERVER_PROTOCOL": "HTTP/1.0"},
    {"HTTP_VIA": "HTTP/1.0 nginx"},
    {"HTTP_VIA": "1.1 cache, 1.0 fred"},
]


def get(path, **environ):
    head = []
    answer = application(RequestFactory().get(path).environ | environ, lambda *given: head.extend(given))
    try:
        return int(head[0][:3]), dict(head[1]), b"".join(answer)
    finally:
        getattr(answer, "close", lambda: None)()


def test_over_http_1_0_a_download_comes_with_its_length():
    legacy("2005 1343-9006*Blatt$l1343-9006")
    for path in PATHS:
        _, headers, streamed = get(path, HTTP_VIA="HTTP/1.1 nginx")
        assert b"1343-9006" in streamed
        assert "Content-Length" not in headers
        for environ in OLD:
            status, headers, body = get(path, **environ)
            assert (status, headers["Content-Length"], body) == (200, str(len(streamed)), streamed)


def test_a_download_that_breaks_off_never_ends_like_a_whole_one(monkeypatch):
    serial = legacy()

    def breaking(_search):
        yield serial
        raise OperationalError("server closed the connection unexpectedly")

    monkeypatch.setattr(Search, "every_serial", breaking)
    for path in PATHS:
        with pytest.raises(OperationalError):
            get(path)
        for environ in OLD:
            status, headers, body = get(path, **environ)
            assert status >= 500
            assert b"could not be completed" in body
            assert "Content-Disposition" not in headers
