"""Requests run in threads that end without closing anything, as the web server's do."""

import gc
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

import pytest
from django.core.handlers.wsgi import WSGIHandler
from django.db import connection
from django.test import RequestFactory

from config.runtime.pool import base
from tests.live_requests import lean_application
from tests.processes import wait_until
from tests.records import stored

pytestmark = pytest.mark.django_db(transaction=True)
LOOK_UP, SEARCH, DOWNLOAD = "/api/v1/issn/2191-625X", "/api/v1/serials?q=x", "/api/v1/issn-l"
_OTHERS = """FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()
    AND backend_type = 'client backend'"""


@pytest.fixture(autouse=True)
def two_connections(settings, monkeypatch):
    settings.KEYTITLE_DATABASE_CONNECTIONS = 2
    connection.close()
    connection.close_pool()
    monkeypatch.setattr(base, "_pools", {})
    monkeypatch.setattr(connection, "in_request", False)
    stored("2005 2191-625X*Lohnbüro")
    yield
    connection.close_pool()


@pytest.fixture
def get():
    application = lean_application()

    def get(path):
        started = []
        body = application(RequestFactory().get(path).environ, lambda *head: started.extend(head))
        b"".join(body)
        getattr(body, "close", lambda: None)()
        return int(started[0][:3])

    return get


def burst(get, paths):
    with ThreadPoolExecutor(len(paths)) as threads:
        return set(threads.map(get, paths))


def backends(what="pid"):
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {what} {_OTHERS}")
        return {row[0] for row in cursor.fetchall()}


def test_bursts_from_new_threads_share_the_same_few_connections(get):
    before, used = backends(), set()
    for _ in range(4):
        assert burst(get, [LOOK_UP, SEARCH, DOWNLOAD, LOOK_UP, SEARCH, LOOK_UP]) == {200}
        used |= backends() - before
    assert 1 <= len(used) <= 2


@pytest.mark.parametrize("path", [LOOK_UP, SEARCH])
def test_no_request_fails_after_the_database_has_ended_every_connection(get, path):
    burst(get, [LOOK_UP, SEARCH] * 3)
    assert backends("pg_terminate_backend(pid)") == {True}
    wait_until(lambda: not backends())
    assert burst(get, [path] * 4) == {200}


@contextmanager
def all_in_use():
    pool = connection.request_pool
    taken = [pool.acquire(), pool.acquire()]
    yield
    for one in taken:
        pool.release(one)


def test_the_wait_for_a_connection_ends_in_503(get, monkeypatch, caplog):
    monkeypatch.setattr(base, "WAIT_SECONDS", 0.05)
    with all_in_use():
        assert burst(get, [SEARCH]) == {503}
    assert "All 2 connections of this process stayed in use" in caplog.text
    assert burst(get, [SEARCH]) == {200}


def test_a_thread_that_ends_in_mid_request_does_not_keep_its_place(get):
    def unfinished(path):
        return WSGIHandler()(RequestFactory().get(path).environ, lambda *_: None).status_code

    for _ in range(3):
        assert burst(unfinished, [SEARCH]) == {200}
        gc.collect()


def test_a_download_that_is_broken_off_gives_its_connection_back(get):
    def broken_off(path):
        with closing(WSGIHandler()(RequestFactory().get(path).environ, lambda *_: None)) as body:
            next(iter(body))
        return connection.connection

    assert burst(broken_off, [DOWNLOAD]) == {None}


def test_the_threads_of_a_script_are_not_bound_by_the_pool():
    def query(_):
        with closing(connection):
            return len(backends()) > 0

    with all_in_use():
        assert burst(query, range(3)) == {True}
