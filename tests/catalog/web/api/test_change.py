from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from tests.records import stored


@pytest.mark.parametrize(
    ("tag", "status"), [("", 428), ('"2"', 412), ("x", 412), ('"1"', 200), ('W/"1"', 200), ("1", 200)]
)
def test_if_match(api, url, tag, status):
    assert api.patch(url, {"subtitle": "New"}, HTTP_IF_MATCH=tag).status_code == status
    assert api.get(url).json()["subtitle"] == ("New" if status == 200 else None)


@pytest.mark.django_db(transaction=True)
def test_any_version_is_never_stale(api_as, cataloguer, url):
    def rename(api, name):
        try:
            return [api.patch(url, {"title": f"{name} {n}"}, HTTP_IF_MATCH="*").status_code for n in range(4)]
        finally:
            connection.close()

    with ThreadPoolExecutor() as pool:
        assert list(pool.map(rename, [api_as(cataloguer) for _ in "ABC"], "ABC")) == [[200] * 4] * 3


def test_putting_back_what_anyone_read_is_no_new_version(api, api_as, url):
    for client in (api, api_as(None)):
        assert api.put(url, client.get(url).json(), HTTP_IF_MATCH="1").json()["version"] == 1


def test_put_empties_members_left_out_and_keeps_other_fields(api, url):
    document = api.put(url, {"title": "Other"}, HTTP_IF_MATCH="1").json()
    assert document["issns"] == []
    assert ["037A", None, "a", "A note"] in document["fields"]


@pytest.mark.parametrize("change", [None, {"key_title": "Other"}, {"authorised": False}])
def test_a_cataloguer_cannot_change_2005(api, change):
    url = f"/api/v1/serials/{stored('2005 1343-9006*Review').pk}"
    document = api.get(url).json()
    assert api.put(url, document | {"title": "New"}, HTTP_IF_MATCH="1").status_code == 200
    [entry] = document.pop("authorised_issns")
    if change:
        document["authorised_issns"] = [entry | change]
    assert api.put(url, document, HTTP_IF_MATCH="2").status_code == 403
    assert api.delete(url, HTTP_IF_MATCH="2").status_code == 403


def test_the_centre_enters_2005(api_as, centre, url):
    given = {"issn": "13439006", "key_title": "The @review", "qualifier": "Tokyo", "valid_from": 1994}
    [entry] = (
        api_as(centre).patch(url, {"authorised_issns": [given]}, HTTP_IF_MATCH="1").json()["authorised_issns"]
    )
    assert [entry[name] for name in ("issn", "key_title", "nonfiling", "validity")] == [
        "1343-9006",
        "The review",
        4,
        "1994-",
    ]


def test_delete_and_restore(api, url):
    assert api.post(f"{url}/restore", HTTP_IF_MATCH="1").status_code == 409
    assert api.delete(url, HTTP_IF_MATCH="1").status_code == 204
    gone = api.get(url)
    assert gone.status_code == 410
    assert api.post(f"{url}/restore", HTTP_IF_MATCH=gone["ETag"]).json()["version"] == 3


def test_history_and_revert(api, url):
    api.patch(url, {"issns": []}, HTTP_IF_MATCH="1")
    assert api.post(f"{url}/revert", {"version": 2**62}, HTTP_IF_MATCH="2").status_code == 404
    assert api.post(f"{url}/revert", {"version": 1}, HTTP_IF_MATCH="2").json()["issns"] == ["1343-9006"]
    page = api.get(f"{url}/history?limit=2").json()
    revisions = page["results"] + api.get(page["next"]).json()["results"]
    assert [revision["action"] for revision in revisions] == ["revert", "update", "create"]
    assert api.get(f"{url}/history/2").json()["serial"]["issns"] == []
    assert api.get(f"{url}/history/9").status_code == 404
