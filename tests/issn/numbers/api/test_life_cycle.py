import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.issn.blocks import N, assigned
from tests.records import legacy


def act(api, serial, action, **body):
    return api.post(f"/api/v1/serials/{serial.pk}/{action}", body)


def listed(api, name):
    return [row["issn"] for row in api.get(f"/api/v1/work-lists/{name}").json()["results"]]


def test_from_provisional_to_delivered(api):
    serial = assigned("Alpha", provisional=True)
    assert (listed(api, "provisional"), listed(api, "overdue")) == ([N[0]], [])
    assert act(api, serial, "issn-status", status="confirmed").status_code == 200
    assert api.post("/api/v1/delivery", {"issns": [N[0], "x\0"]}).json()["parameter"] == "issns"
    assert listed(api, "undelivered") == [N[0]]
    for ready, expected in ((True, [N[0]]), (False, [])):
        assert api.post("/api/v1/delivery", {"issns": [N[0]], "ready": ready}).status_code == 200
        assert listed(api, "ready") == expected


def test_generated_issns_are_authorised_or_removed(api):
    kept, dropped = legacy("2005 1343-9006*"), legacy("2005 2191-625X*", title="Beta")
    first = api.get("/api/v1/work-lists/generated?limit=1").json()
    assert api.get(first["next"]).json()["results"][0]["issn"] == "2191-625X"
    answer = act(api, kept, "authorise-issn", issn="13439006", key_title="Alpha")
    assert answer.json()["serial"]["authorised_issns"][0]["key_title"] == "Alpha"
    assert act(api, kept, "remove-generated-issn", issn="1343-9006").status_code == 409
    assert act(api, dropped, "remove-generated-issn", issn="2191-625X").status_code == 200
    assert listed(api, "generated") == []


@pytest.mark.parametrize(("replacement", "valid"), [(None, None), (N[1], N[1]), ("/n/", N[2])])
def test_a_cancelled_number_leads_to_the_valid_one(
    api, client, replacement, valid, django_assert_num_queries
):
    serial, other = assigned("Alpha"), assigned("Beta")
    done = act(api, serial, "cancel-issn", issn=N[0], reason="Twice", replacement=replacement)
    assert done.json()["replaced_by"] == valid
    with django_assert_num_queries(1):
        answer = client.get(f"/api/v1/issn/{N[0]}").json()
    assert (answer["cancelled"], answer["replaced_by"]) == (True, valid)
    assert (other if replacement == N[1] else serial).pk in [m["serial"]["id"] for m in answer["matches"]]
    batch = api.post("/api/v1/issn", {"issns": [N[0], N[1]]}).json()["results"]
    assert batch[0] == answer
    assert not {"cancelled", "replaced_by"} & set(batch[1])
    [entry] = api.get("/api/v1/ledger", {"issn": N[0]}).json()["results"]
    assert entry["cancellation"]["reason"] == "Twice"


def test_a_number_that_is_still_stated_does_not_replace_itself(api):
    serial = legacy("2005 1343-9006*Alpha", "2010 1343-9006*")
    act(api, serial, "cancel-issn", issn="1343-9006", reason="No serial")
    answer = api.get("/api/v1/issn/1343-9006").json()
    assert (answer["cancelled"], answer["replaced_by"]) == (True, None)


def test_the_year_finds_the_title_of_its_time(api):
    old = assigned("Alpha", "1100 1990")
    assert act(api, old, "title-change", title="Beta", year=1980).json()["parameter"] == "year"
    assert act(api, old, "title-change", title="Beta", year=2000).json()["issn"] == N[1]
    serial = {"id": old.pk, "title": "Alpha", "full_title": "Alpha"}
    then = [{"issn": N[0], "key_title": "Alpha", "valid_from": 1990, "valid_to": 1999, "serial": serial}]
    assert api.get(f"/api/v1/issn/{N[1]}?year=1995").json()["valid_in_year"] == then
    assert api.get(f"/api/v1/issn/{N[1]}?year=1900").json()["valid_in_year"] == []
    assert api.get(f"/api/v1/issn/{N[1]}?year=x").json()["parameter"] == "year"
    assert api.get("/api/v1/serials?q=beta&year=1995").json()["results"][0]["valid_in_year"] == then
    assert api.post("/api/v1/issn?year=1995", {"issns": [N[1]]}).json()["results"][0]["valid_in_year"] == then


def test_more_hits_need_no_more_queries(api, client):
    counts = []
    for title in ("A", "B", "C"):
        act(api, assigned(title, "1100 1990"), "title-change", title=f"New {title}", year=2000)
        with CaptureQueriesContext(connection) as queries:
            assert client.get("/api/v1/serials?year=1995").json()["results"][0]["valid_in_year"]
        counts.append(len(queries))
    assert len(set(counts)) == 1
