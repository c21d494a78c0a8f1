"""A sender, and short ways to report and to accept."""

from tests.issn.blocks import N

API = "/api/v1/change-requests"
EMAIL = "reader@example.org"
REPORT = {"issn": N[0], "kind": "ceased", "text": "The last issue came out in 2020.", "email": EMAIL}


def reported(client, **members):
    """The new request's address in the API."""
    response = client.post(API, REPORT | members)
    assert response.status_code == 201, response.content
    return f"{API}/{response.json()['id']}"


def accepted(api, address, status=200, **members):
    response = api.post(f"{address}/accept", api.get(address).json()["proposal"] | members)
    assert response.status_code == status, response.content
    return response.json()
