import pytest

from catalog import store
from tests.records import imported, record_of, stored

FEED = "/api/v1/changes"


def test_following_the_feed(api, serial):
    batch = [outcome.serial_id for outcome in imported(*(record_of(title=f"Heft {n}") for n in range(3)))]
    first = api.get(FEED, {"limit": 2}).json()
    last = api.get(first["next"]).json()
    assert [change["id"] for change in first["results"] + last["results"]] == [serial.pk, *batch]
    assert "For staff" not in str(first)
    idle = api.get(FEED, {"cursor": last["cursor"]}).json()
    assert (last["next"], idle) == (None, {"results": [], "cursor": last["cursor"], "next": None})
    store.delete(store.Actor.operator(), serial.pk, 1)
    [change] = api.get(FEED, {"cursor": idle["cursor"]}).json()["results"]
    assert (change["id"], change["version"], change["deleted"], change["serial"]) == (
        serial.pk,
        2,
        True,
        None,
    )


def test_since(api, serial):
    later = stored()
    results = api.get(FEED, {"since": later.modified.isoformat()}).json()["results"]
    assert [change["id"] for change in results] == [later.pk]


@pytest.mark.parametrize(
    "query", ["cursor=%00", f"cursor={'9' * 30}-1", "since=soon", "since=9999-12-31", "limit=1001", "after=1"]
)
def test_a_bad_parameter_is_named(api, query):
    assert api.get(f"{FEED}?{query}").json()["parameter"] == query.partition("=")[0]


def test_the_queries_do_not_grow_with_the_page(client, db, django_assert_num_queries):
    imported(*(record_of("4244 f#Vorg.!010000011!", title=f"Heft {n}") for n in range(5)))
    with django_assert_num_queries(3):
        assert len(client.get(FEED).json()["results"]) == 5


def test_an_answer_s_documents_are_not_left_to_the_garbage_collector(client, db):
    stored()
    response = client.get("/api/v1/changes")
    assert (len(response.json()["results"]), response.data) == (1, None)
