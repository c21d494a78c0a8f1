import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.records import stored


def test_a_hit_is_a_serial_with_its_reasons(api, url):
    [hit] = api.get("/api/v1/serials?q=iss 1343-9006").json()["results"]
    assert hit == api.get(url).json() | {"matched": ["stated"]}


def test_next_keeps_the_filters(api):
    for title, record_type in zip("ABCD", ["Obvz", "Abvz", "Obvz", "Obvz"], strict=True):
        stored(title=title, record_type=record_type)
    first = api.get("/api/v1/serials?medium=online&limit=2&sort=title").json()
    second = api.get(first["next"]).json()
    assert [hit["title"] for hit in first["results"] + second["results"]] == ["A", "C", "D"]
    assert (first["count"], first["capped"], second["next"]) == (3, False, None)


def test_more_hits_take_no_more_queries(client, db):
    counts = []
    for _ in range(2):
        for _ in range(4):
            stored("4243 Online!123456789!")
        with CaptureQueriesContext(connection) as queries:
            client.get("/api/v1/serials?q=Testzeitschrift")
        counts.append(len(queries))
    assert counts[0] == counts[1] > 0


@pytest.mark.parametrize(
    "query", ["limit=0", "limit=x", "after=" + "9" * 30, "sort=x", "q=%00", "medum=print", "medium=x"]
)
def test_a_bad_parameter_is_named(api, query):
    answer = api.get(f"/api/v1/serials?{query}")
    assert (answer.status_code, answer.json()["parameter"]) == (400, query.partition("=")[0])
