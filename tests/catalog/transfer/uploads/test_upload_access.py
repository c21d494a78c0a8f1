import pytest
from django.test import Client

from catalog.accounts.roles import Role, set_roles
from catalog.models import Upload
from tests.catalog.transfer.uploads.steps import pica3, post, previewed

ROUTES = [("get", "", 200), ("get", "/progress", 200), ("get", "/report", 200)]
ROUTES += [("post", "/import", 302), ("post", "/cancel", 302)]
FILE = pica3(1, "Blatt")


def answers(client, upload):
    return [getattr(client, method)(f"/uploads/{upload.pk}{path}") for method, path, _ in ROUTES]


@pytest.mark.parametrize("role", ["cataloguer", "centre", "administrator"])
def test_those_who_may_add_serials_have_their_own_uploads(role, request, client_as):
    client = client_as(request.getfixturevalue(role))
    assert 'href="/uploads"' in client.get("/").text
    upload = previewed(client, FILE)
    assert upload.name in client.get("/uploads").text
    assert [answer.status_code for answer in answers(client, upload)] == [status for *_, status in ROUTES]


def test_no_one_else_sees_or_touches_an_upload(client, client_as, centre, administrator, reader):
    upload = previewed(client, FILE)
    for user, status in ((centre, 404), (administrator, 404), (reader, 403)):
        assert {answer.status_code for answer in answers(client_as(user), upload)} == {status}
        assert upload.name not in client_as(user).get("/uploads").text
    assert all(answer.url.startswith("/login") for answer in answers(client_as(None), upload))
    assert Upload.objects.get().state == "previewed"


def test_readers_and_visitors_cannot_upload(client_as, reader):
    for user, status in ((reader, 403), (None, 302)):
        client = client_as(user)
        assert 'href="/uploads"' not in client.get("/").text
        assert client.get("/uploads").status_code == post(client, FILE).status_code == status
    assert not Upload.objects.exists()


def test_a_lost_role_closes_the_upload(client, cataloguer):
    upload = previewed(client, FILE)
    set_roles(cataloguer, [Role.READER])
    assert {answer.status_code for answer in answers(client, upload)} == {403}


def test_an_upload_needs_the_csrf_token(cataloguer):
    client = Client(enforce_csrf_checks=True)
    client.force_login(cataloguer)
    client.get("/uploads")
    assert post(client, FILE).status_code == 403
    assert post(client, FILE, csrfmiddlewaretoken=client.cookies["csrftoken"].value).status_code == 302


@pytest.mark.parametrize("page", [2, 10_001])
def test_a_page_beyond_the_end_of_the_list_is_its_last_page(page, client_as, cataloguer):
    client = client_as(cataloguer)
    upload = previewed(client, FILE)
    answer = client.get("/uploads", {"page": page})
    assert (answer.status_code, answer.context["rows"]) == (200, [upload])
