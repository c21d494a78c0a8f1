import pytest
from django.test import Client

from catalog.accounts import tokens


def statuses(api, url):
    """Those of the reads, of the history and of the writes."""
    now = {"HTTP_IF_MATCH": "*"}
    reads = [
        api.get("/api/v1/issn/1343-9006"),
        api.post("/api/v1/issn", {"issns": []}),
        api.get("/api/v1/serials"),
        api.get(url),
    ]
    history = [api.get(f"{url}/history"), api.head(f"{url}/history"), api.get(f"{url}/history/1")]
    writes = [
        api.post("/api/v1/serials", {"title": "New"}),
        api.put(url, {"title": "New"}, **now),
        api.patch(url, {"title": "Newer"}, **now),
        api.post(f"{url}/revert", {"version": 1}, **now),
        api.delete(url, **now),
        api.post(f"{url}/restore", **now),
    ]
    return [{answer.status_code for answer in group} for group in (reads, history, writes)]


@pytest.mark.parametrize("public", [True, False])
@pytest.mark.parametrize("role", [None, "reader", "cataloguer", "centre", "administrator"])
def test_every_route_with_every_role(request, api_as, url, settings, role, public):
    settings.KEYTITLE_PUBLIC_READING = public
    expected = {None: [{200 if public else 401}, {401}, {401}], "reader": [{200}, {403}, {403}]}
    found = statuses(api_as(role and request.getfixturevalue(role)), url)
    assert found == expected.get(role, [{200}, {200}, {200, 201, 204}])


def test_a_read_only_token_and_a_revoked_one(api_as, cataloguer, url):
    token, secret = tokens.issue(cataloguer, read_only=True)
    api = api_as(None)
    api.credentials(HTTP_AUTHORIZATION=f"Bearer {secret}")
    assert statuses(api, url) == [{200}, {200}, {403}]
    tokens.revoke(token)
    assert statuses(api, url) == [{401}] * 3
    assert api.get(url)["WWW-Authenticate"].startswith("Bearer")


def test_a_session_needs_csrf_to_write(cataloguer):
    client = Client(enforce_csrf_checks=True)
    client.force_login(cataloguer)
    client.get("/api/v1/docs")
    create = ("/api/v1/serials", {"title": "New"}, "application/json")
    assert client.post("/api/v1/issn", {"issns": []}, "application/json").status_code == 200
    assert client.post(*create).status_code == 403
    assert client.post(*create, HTTP_X_CSRFTOKEN=client.cookies["csrftoken"].value).status_code == 201
