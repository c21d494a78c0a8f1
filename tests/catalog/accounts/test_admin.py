import re

import pytest
from django.contrib.auth.models import Group, User

from catalog.accounts import tokens
from catalog.accounts.roles import Role, roles_of
from tests.support import PASSWORD

USERS, TOKENS = "/admin/auth/user/", "/admin/accounts/apitoken/"


def groups(*roles):
    return [Group.objects.get(name=role).pk for role in roles]


@pytest.mark.parametrize("path", [USERS, f"{USERS}add/", TOKENS, f"{TOKENS}add/"])
def test_only_administrators_get_in(path, client_as, reader, cataloguer, centre, administrator):
    tokens.issue(reader)
    cast = (None, reader, cataloguer, centre, administrator)
    assert [client_as(user).get(path).status_code for user in cast] == [302, 302, 302, 403, 200]


def test_not_even_a_superuser_deletes_a_token(admin_client, reader):
    """A restore can keep a token revoked only while its row says so."""
    token, _secret = tokens.issue(reader)
    assert admin_client.post(f"{TOKENS}{token.pk}/delete/", {"post": "yes"}).status_code == 403
    admin_client.post(TOKENS, {"action": "delete_selected", "_selected_action": token.pk, "post": "yes"})
    assert reader.api_tokens.exists()


def test_a_new_user_gets_roles_and_nothing_more(client_as, administrator):
    form = {"username": "new", "password1": PASSWORD, "password2": PASSWORD, "is_superuser": "on"}
    client_as(administrator).post(f"{USERS}add/", {**form, "groups": groups(Role.ISSN_CENTRE)})
    user = User.objects.get(username="new")
    assert (roles_of(user), user.is_staff, user.is_superuser) == ([Role.ISSN_CENTRE], True, False)
    assert user.check_password(PASSWORD)


@pytest.mark.parametrize("roles", [[], [Role.READER]])
def test_administrators_cannot_lock_themselves_out(client_as, administrator, roles):
    form = {"username": "administrator", "groups": groups(*roles)}
    response = client_as(administrator).post(f"{USERS}{administrator.pk}/change/", form)
    assert list(response.context["adminform"].errors) == ["groups"]


def test_roles_of_others_can_be_changed(client_as, administrator, centre):
    client = client_as(administrator)
    client.get(f"{USERS}{administrator.pk}/change/")
    client.post(f"{USERS}{centre.pk}/change/", {"username": "centre", "groups": groups(Role.READER)})
    centre.refresh_from_db()
    assert (roles_of(centre), centre.is_staff, centre.is_active) == ([Role.READER], False, False)


def test_a_token_is_shown_once_and_can_be_revoked(client_as, administrator, reader):
    client = client_as(administrator)
    secret = re.search(r"kt_\w{48}", client.post(f"{TOKENS}add/", {"user": reader.pk}).text)[0]
    token = tokens.authenticate(secret)
    page = client.get(f"{TOKENS}{token.pk}/change/").text
    assert token.prefix in page
    assert secret not in page
    client.post(TOKENS, {"action": "revoke", "_selected_action": token.pk})
    assert tokens.authenticate(secret) is None
