import json

import pytest
from django.core.wsgi import get_wsgi_application
from django.db import connection
from django.test import RequestFactory

from catalog import store
from catalog.web.api.shortcut import LookUpShortcut
from tests.records import record_of, stored

pytestmark = pytest.mark.django_db(transaction=True)
PATH = "/api/v1/issn/2191-625X"


@pytest.fixture
def get():
    """Gives the status, the headers, the body, and whether Django saw the request."""
    django, seen = get_wsgi_application(), []
    shortcut = LookUpShortcut(lambda *call: seen.append(1) or django(*call))

    def call(path, **extra):
        seen.clear()
        started = []
        body = b"".join(
            shortcut(RequestFactory().get(path, **extra).environ, lambda *head: started.extend(head))
        )
        return int(started[0][:3]), dict(started[1]), body, bool(seen)

    call(PATH)
    return call


@pytest.mark.parametrize("typed", ["2191-625X", "2191625x", "1611-5961", "2366-3510"])
def test_the_answer_is_the_one_that_django_gives(get, client, typed):
    stored("2005 2191-625X*Das @Lohnbüro <2003 ->$l2191-625X$z1611-5961")
    stored("2013 |p|2191-625X*", record_type="Obvz")
    status, headers, body, long_way = get(f"/api/v1/issn/{typed}")
    expected = client.get(f"/api/v1/issn/{typed}")
    assert (status, body, long_way) == (expected.status_code, expected.content, False)
    assert headers == {
        name: value for name, value in expected.items() if name not in ("Vary", "Content-Language")
    }


def test_a_save_shows_at_once(get):
    serial = stored("2010 2191-625X*", title="Vorher")
    get(PATH)
    store.save(store.Actor.operator(), record_of("2010 2191-625X*", title="Nachher"), serial.pk, 1)
    assert json.loads(get(PATH)[2])["matches"][0]["serial"]["title"] == "Nachher"


def test_a_private_register_stays_private(get, settings):
    settings.KEYTITLE_PUBLIC_READING = False
    assert get(PATH)[0] == 401


@pytest.mark.parametrize(
    ("path", "extra", "status"),
    [
        (PATH, {"HTTP_AUTHORIZATION": "Bearer wrong"}, 401),
        (PATH, {"HTTP_HOST": "elsewhere.example"}, 400),
        (f"{PATH}?year=x", {}, 400),
        ("/api/v1/issn/2191-6250", {}, 404),
    ],
)
def test_anything_unusual_goes_the_long_way(get, path, extra, status):
    assert [get(path, **extra)[::3] for _ in range(2)] == [(status, True)] * 2


def test_a_lost_connection_is_replaced(get):
    get(PATH)
    connection.connection.close()
    assert [get(PATH)[::3] for _ in range(2)] == [(404, True), (404, False)]
