from django.db import OperationalError, connection


def test_healthy(client_as):
    response = client_as(None).get("/healthz")
    assert (response.status_code, response.json()) == (200, {"status": "ok"})


def test_database_down(client_as):
    def fail(*_query):
        raise OperationalError

    with connection.execute_wrapper(fail):
        assert client_as(None).get("/healthz").status_code == 503
