import pytest
from django.contrib.auth.models import User

from tests.catalog.web.pages.admin.pages import LIST, authorised_lines, url


@pytest.fixture
def superuser(db):
    return User.objects.create_superuser("superuser")


def routes(serial):
    return [LIST, f"{LIST}add/", *(url(serial, 0, action) for action in ("change", "history", "delete"))]


@pytest.mark.parametrize("role", [None, "reader", "cataloguer", "administrator", "superuser"])
def test_every_route_refuses_all_but_the_centre(request, client_as, serial, role):
    client = client_as(role and request.getfixturevalue(role))
    before = authorised_lines(serial)
    for route in routes(serial):
        for response in (
            client.get(route),
            client.post(route, {"serial": serial.pk, "version": 1, "issn": "2191-625X"}),
        ):
            if role in ("administrator", "superuser"):
                assert response.status_code == 403
            else:
                assert "login" in response.url
    assert authorised_lines(serial) == before
    assert LIST not in client.get("/admin/").text


def test_the_centre_reaches_every_route(browsing, serial):
    assert [browsing.get(route).status_code for route in routes(serial)] == [200, 200, 200, 302, 200]


@pytest.mark.parametrize("row", ["x", "0", "9" * 30])
def test_an_unknown_row_is_not_found(browsing, row):
    assert browsing.get(f"{LIST}{row}/change/").status_code == 404
