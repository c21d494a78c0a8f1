import pytest
from axe_playwright_python.sync_playwright import Axe

from tests.support import PASSWORD


def test_log_in_and_out(client, cataloguer):
    response = client.post("/login", {"username": "cataloguer", "password": PASSWORD, "next": "/serials/7"})
    assert response.url == "/serials/7"
    assert "Log out" in client.get("/login").text
    client.post("/logout")
    assert "Log out" not in client.get("/login").text


def test_repeated_failures_get_the_lock_out_page(client, cataloguer, settings):
    for _ in range(settings.AXES_FAILURE_LIMIT):
        response = client.post("/login", {"username": "cataloguer", "password": "wrong"})
    assert response.status_code == 429
    assert "<h1>Too many failed log-ins</h1>" in response.text


def test_language_switch_returns_to_the_page(client, db):
    response = client.post("/language", {"language": "de", "next": "/login"}, follow=True)
    assert '<html lang="de">' in response.text


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_refused_log_in_is_accessible(page, scheme):
    page.emulate_media(color_scheme=scheme)
    page.goto("/login")
    page.get_by_label("Username").fill("cataloguer")
    page.get_by_label("Password").fill("wrong")
    page.get_by_role("button", name="Log in").click()
    assert "correct username and password" in page.get_by_role("alert").inner_text()
    assert Axe().run(page, options={"rules": {"target-size": {"enabled": True}}}).response["violations"] == []
