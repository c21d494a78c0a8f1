import pytest
from django.db import OperationalError, connection
from django.test.utils import CaptureQueriesContext

from config.runtime import health


@pytest.fixture(autouse=True)
def untried_disk(monkeypatch):
    monkeypatch.setattr(health, "_disk", health._DiskCheck())


def status(client):
    response = client.get("/healthz")
    return response.status_code, response.json()["status"]


def execute(sql):
    with connection.cursor() as cursor:
        cursor.execute(sql)


def test_healthy(client_as):
    response = client_as(None).get("/healthz")
    assert (response.status_code, response.json()) == (200, {"status": "ok"})


def test_database_down(client_as):
    def fail(*_query):
        raise OperationalError

    with connection.execute_wrapper(fail):
        assert status(client_as(None)) == (503, "database unreachable")


def test_a_read_only_database(client_as):
    execute("SET LOCAL transaction_read_only = on")
    assert status(client_as(None)) == (503, "database read-only")


@pytest.mark.django_db(transaction=True)
def test_a_token_reads_although_its_use_cannot_be_noted(api_as, reader):
    api = api_as(reader)
    execute("SET default_transaction_read_only = on")
    try:
        assert api.get("/api/v1/serials").status_code == 200
    finally:
        execute("RESET default_transaction_read_only")


@pytest.mark.parametrize(
    ("error", "expected"),
    [
        ("disk_full", (503, "disk full")),
        ("io_error", (503, "disk not writable")),
        ("configuration_limit_exceeded", (200, "ok")),
    ],
)
def test_what_the_disk_says_is_reported_until_it_is_over(client_as, monkeypatch, error, expected):
    monkeypatch.setattr(health._DiskCheck, "SECONDS", 0)
    with monkeypatch.context() as patch:
        patch.setattr(health, "_WRITE_A_FILE", f"DO $$ BEGIN RAISE {error}; END $$")
        assert status(client_as(None)) == expected
    assert status(client_as(None)) == (200, "ok")


def test_the_trial_needs_new_room_on_the_disk(db):
    execute("SET LOCAL temp_file_limit = '100kB'")
    with pytest.raises(OperationalError, match="temp_file_limit"):
        execute(health._WRITE_A_FILE)


def test_many_checks_try_the_disk_once(client_as, monkeypatch):
    monkeypatch.setattr(health._DiskCheck, "SECONDS", 600)
    with CaptureQueriesContext(connection) as queries:
        client_as(None).get("/healthz")
        assert any("generate_series" in query["sql"] for query in queries)
    with CaptureQueriesContext(connection) as queries:
        client_as(None).get("/healthz")
        assert len(queries) == 1
