"""The connection is really ended, or refused. Requests go through the WSGI application, as in production."""

from contextlib import contextmanager
from itertools import count
from types import SimpleNamespace

import orjson
import pytest
from django.db import connection
from django.test import RequestFactory

from catalog.accounts import tokens
from catalog.models import Appearance
from tests.live_requests import lean_application

pytestmark = pytest.mark.django_db(transaction=True)

_CSRF = "c" * 32
_LOOK_UP = "/api/v1/issn/1343-9006"
_PUBLIC = [
    "/search?q=review",
    "/serials/1",
    "/healthz",
    "/sru?query=review",
    "/oai?verb=ListRecords&metadataPrefix=oai_dc",
    "/api/v1/serials?q=review",
    _LOOK_UP,
]


@pytest.fixture
def send():
    application = lean_application()

    def send(path, form=None, session="", **headers):
        factory = RequestFactory(headers={"Cookie": f"csrftoken={_CSRF}; sessionid={session}", **headers})
        request = factory.post(path, {**form, "csrfmiddlewaretoken": _CSRF}) if form else factory.get(path)
        answer = SimpleNamespace()

        def start(status, headers):
            answer.status, answer.headers = int(status[:3]), dict(headers)

        body = application(request.environ, start)
        answer.text = b"".join(body).decode()
        getattr(body, "close", lambda: None)()
        return answer

    return send


def end_connection():
    with pytest.raises(Exception, match="terminating connection"):
        connection.connection.execute("SELECT pg_terminate_backend(pg_backend_pid())")


@contextmanager
def database_down(folder):
    connection.ensure_connection()
    end_connection()
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(connection.settings_dict, "HOST", str(folder))
        yield


def assert_unavailable(answer, path, caplog):
    assert (answer.status, answer.headers.get("Retry-After")) == (503, "5"), path
    assert [record.exc_info for record in caplog.records] == [None], caplog.text
    assert len(caplog.text.splitlines()) == 1
    caplog.clear()
    if path.startswith("/api/"):
        assert answer.headers["Content-Type"] == "application/problem+json"
        assert orjson.loads(answer.text)["status"] == 503
    elif path != "/healthz":
        assert "The database is not available. Try again shortly." in answer.text


@pytest.mark.parametrize("public", [True, False])
def test_every_kind_of_request_gets_503_and_then_works_again(
    send, client_as, administrator, settings, tmp_path, caplog, public
):
    settings.KEYTITLE_PUBLIC_READING = public
    session = client_as(administrator).session.session_key
    requests = [
        (path, {"session": session}) for path in [*_PUBLIC, "/", "/admin/", "/login", "/no-such-page"]
    ]
    requests += [(path, {}) for path in _PUBLIC if public]
    requests += [
        ("/login", {"form": {"username": "nobody", "password": "wrong"}}),
        (_LOOK_UP, {"Authorization": f"Bearer {tokens.issue(administrator)[1]}"}),
    ]
    usual = [send(path, **options).status for path, options in requests]
    assert max(usual) < 500
    for (path, options), status in zip(requests, usual, strict=True):
        caplog.clear()
        with database_down(tmp_path):
            assert_unavailable(send(path, **options), path, caplog)
        assert send(path, **options).status == status


@pytest.mark.parametrize(("path", "status"), [("/", 200), ("/login", 200), ("/no-such-page", 404)])
def test_a_page_that_needs_only_the_centres_name_is_shown_without_it(send, tmp_path, path, status):
    Appearance.objects.create(name="ISSN Example")
    assert "ISSN Example" in send(path).text
    with database_down(tmp_path):
        connection.close()
        answer = send(path)
    assert answer.status == status
    assert "· Keytitle</title>" in answer.text


@pytest.mark.parametrize("path", ["/search?q=review", "/admin/", "/api/v1/serials?q=review", "/login"])
def test_the_connection_dies_at_each_query_in_turn(send, client_as, administrator, settings, caplog, path):
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
    administrator.set_password("a password for this test")
    administrator.save()
    options = {"session": client_as(administrator).session.session_key}
    if path == "/login":
        options = {"form": {"username": administrator.username, "password": "a password for this test"}}
    for fatal in count():
        queries = []

        def dying(execute, *query, queries=queries, fatal=fatal):
            queries.append(query[0])
            if len(queries) == fatal + 1:
                end_connection()
            return execute(*query)

        caplog.clear()
        with connection.execute_wrapper(dying):
            answer = send(path, **options)
        if len(queries) <= fatal:
            break
        assert_unavailable(answer, path, caplog)
    assert fatal > 0
    assert answer.status < 400


def test_a_faulty_query_is_still_a_500_with_its_traceback(send, caplog):
    def faulty(execute, _sql, _parameters, *rest):
        return execute("SELECT 1 / 0", None, *rest)

    with connection.execute_wrapper(faulty):
        assert send("/search?q=review").status == 500
    assert "Traceback" in caplog.text
