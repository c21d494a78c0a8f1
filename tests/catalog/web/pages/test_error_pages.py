from django.core.exceptions import PermissionDenied
from django.test import Client
from django.views import defaults


def test_unknown_address(client_as, administrator):
    response = client_as(administrator).get("/nowhere")
    assert response.status_code == 404
    assert "<h1>Page not found</h1>" in response.text


def test_unknown_host(client):
    response = client.get("/login", headers={"host": "unknown.invalid"})
    assert response.status_code == 400
    assert "<h1>The request could not be read</h1>" in response.text


def test_expired_form(db):
    response = Client(enforce_csrf_checks=True).post("/login")
    assert response.status_code == 403
    assert "<h1>The form has expired</h1>" in response.text


def test_refusal_gives_its_reason_as_text(rf, db):
    response = defaults.permission_denied(rf.get("/"), PermissionDenied("Not <2005>"))
    assert "Not &lt;2005&gt;" in response.text


def test_server_error_needs_no_database(rf):
    assert "<h1>Something went wrong</h1>" in defaults.server_error(rf.get("/")).text
