import re
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier

import pytest
from django.db import connection
from django.test import Client
from django.utils import timezone

from catalog.accounts import tokens
from tests.pages import main_text
from tests.support import PASSWORD

NEW = "a quite different phrase"


@pytest.mark.parametrize("role", [None, "reader", "cataloguer", "centre", "administrator"])
def test_every_account_has_its_page_and_only_its_own_tokens(request, role, client_as, django_user_model):
    foreign, secret = tokens.issue(django_user_model.objects.create(username="other"))
    client = client_as(role and request.getfixturevalue(role))
    for path in ("/account", "/account/password"):
        assert client.get(path).status_code == (200 if role else 302)
    assert client.post("/account", {"name": "Script"}).status_code == (200 if role else 302)
    assert foreign.prefix not in client.get("/account").text
    assert client.post(f"/account/tokens/{foreign.pk}/revoke").status_code == (404 if role else 302)
    assert tokens.authenticate(secret)


def test_an_account_with_no_role_in_a_closed_register(client_as, reader, settings):
    settings.KEYTITLE_PUBLIC_READING = False
    reader.groups.clear()
    assert "No role" in client_as(reader).get("/account").text
    assert client_as(None).get("/account").url == "/login?next=/account"


def test_a_token_is_shown_once(client_as, reader, django_assert_num_queries):
    client, day = client_as(reader), timezone.localdate() + timedelta(days=30)
    response = client.post("/account", {"name": "Script", "expires": day, "read_only": "on"})
    assert "no-store" in response["Cache-Control"]
    secret = re.search(r"kt_\w{48}", response.text)[0]
    token = tokens.authenticate(secret)
    assert (token.user, token.read_only, timezone.localdate(token.expires_at)) == (reader, True, day)
    tokens.issue(reader, "Old", expires_at=timezone.now())
    with django_assert_num_queries(9):
        page = client.get("/account")
    assert secret not in page.text
    assert all(words in main_text(page) for words in ("Last used", "Never used", "Expired", "Read-only"))
    assert client.get(f"/account/tokens/{token.pk}/revoke").status_code == 405
    client.post(f"/account/tokens/{token.pk}/revoke")
    assert tokens.authenticate(secret) is None


@pytest.mark.parametrize("path", ["/account", "/admin/accounts/apitoken/add/"])
def test_a_double_click_makes_one_token(transactional_db, client_as, administrator, monkeypatch, path):
    session = client_as(administrator).cookies["sessionid"].value
    both_have_read_the_session, issuing_token = Barrier(2, timeout=60), tokens.issuing_token

    def together(request):
        both_have_read_the_session.wait()
        return issuing_token(request)

    def click(_):
        client = Client()
        client.cookies["sessionid"] = session
        try:
            return client.post(path, {"name": "Script", "user": administrator.pk}).status_code
        finally:
            connection.close()

    monkeypatch.setattr(tokens, "issuing_token", together)
    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(click, range(2))) == [200, 302]
    assert administrator.api_tokens.count() == 1


def test_bad_requests_make_no_token(client_as, reader):
    client = client_as(reader)
    for bad in ({"name": ""}, {"name": "a\x00"}, {"expires": "2001-01-01"}, {"expires": "9999-12-31"}):
        assert client.post("/account", {"name": "Script"} | bad).status_code == 422
    assert not reader.api_tokens.exists()


def test_changing_the_password(client_as, reader):
    here, elsewhere = client_as(reader), client_as(reader)
    for old, new, status in (("wrong", NEW, 422), (PASSWORD, "short", 422), (PASSWORD, NEW, 302)):
        form = {"old_password": old, "new_password1": new, "new_password2": new}
        assert here.post("/account/password", form).status_code == status
    reader.refresh_from_db()
    assert reader.check_password(NEW)
    assert [client.get("/account").status_code for client in (here, elsewhere)] == [200, 302]
