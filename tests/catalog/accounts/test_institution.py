"""The institution's log-in, with the test client as the browser and a real provider on loopback."""

# ruff: noqa: F811  The fixtures are imported.

import base64
import hashlib
import socket
from dataclasses import replace
from io import StringIO
from urllib.parse import parse_qsl, urlsplit

import jwt
import pytest
from allauth.socialaccount.models import SocialAccount, SocialToken
from django.contrib.auth import get_user
from django.contrib.auth.forms import PasswordResetForm
from django.contrib.auth.models import User
from django.contrib.auth.tokens import default_token_generator
from django.contrib.sessions.models import Session
from django.core.exceptions import ImproperlyConfigured
from django.core.management import CommandError, call_command
from django.test import Client
from django.urls import get_resolver
from django.utils.http import urlsafe_base64_encode

from catalog.accounts import tokens
from catalog.accounts.models import RoleChange, SecondFactor
from catalog.accounts.oidc import groups_in
from catalog.accounts.roles import Role, roles_of
from config import environment
from tests.identity_provider import provider, running_provider  # noqa: F401
from tests.support import PASSWORD

pytestmark = [pytest.mark.django_db, pytest.mark.filterwarnings("ignore:get_jwt_config")]
START, DISCOVERY = "/login/institution", "/.well-known/openid-configuration"


def leave(client, next_url="/account"):
    return client.post(START, {"next": next_url})["Refresh"].removeprefix("0; url=")


def way_back(client, provider, next_url="/account", **form):
    return provider.http.post(leave(client, next_url), data=form).headers["Location"]


def log_in(client, provider, subject="s1", **claims):
    provider.knows(subject, **{"preferred_username": "anna", "groups": ["serials"], **claims})
    return client.get(way_back(client, provider, sub=subject))


def assert_kept_out(client, response, status, text):
    assert (response.status_code, text in response.text) == (status, True)
    assert not get_user(client).is_authenticated


def link_account(*arguments):
    call_command("link_account", *arguments, stdout=StringIO())


def test_a_first_log_in_to_a_closed_register(client, provider, settings):
    settings.KEYTITLE_PUBLIC_READING = False
    settings.KEYTITLE_REQUIRE_SECOND_FACTOR = True  # For these accounts, that is the provider's task.
    for path in ("/login", "/admin/login/"):
        assert "Log in through your institution" in client.get(path).text
    groups = ["serials", "cn=issn,ou=groups", "admin", "IT"]
    assert (
        log_in(client, provider, groups=groups, email="a@example.org", email_verified=True).url == "/account"
    )
    user = get_user(client)
    assert (user.username, user.email, user.has_usable_password()) == ("anna", "a@example.org", False)
    assert roles_of(user) == [Role.CATALOGUER, Role.ISSN_CENTRE]
    assert [client.get(path).status_code for path in ("/", "/centre", "/admin/")] == [200] * 3
    assert 11 * 3600 < client.session.get_expiry_age() <= 12 * 3600


def test_the_code_is_bound_by_pkce_and_no_token_is_kept(client, provider):
    provider.knows("s1", groups=["serials"])
    address = leave(client)
    client.get(provider.http.post(address, data={"sub": "s1"}).headers["Location"])
    asked, (sent, answer) = dict(parse_qsl(urlsplit(address).query)), provider.seen["/oauth2/token"]
    challenge = base64.urlsafe_b64encode(hashlib.sha256(sent["code_verifier"].encode()).digest()).rstrip(b"=")
    assert (asked["code_challenge_method"], asked["code_challenge"]) == ("S256", challenge.decode())
    stored = str([[one.get_decoded() for one in Session.objects.all()], list(SocialAccount.objects.values())])
    assert get_user(client).is_authenticated
    assert not [name for name in ("access_token", "refresh_token", "id_token") if answer[name] in stored]
    assert not SocialToken.objects.exists()


def test_roles_follow_the_groups_and_are_recorded(client, provider, client_as, administrator, settings):
    settings.KEYTITLE_PUBLIC_READING = False
    for groups in (["serials"], ["serials"], "it"):
        log_in(client, provider, groups=groups)
    user = get_user(client)
    bearer = {"Authorization": f"Bearer {tokens.issue(user)[1]}"}
    assert Client().get("/api/v1/serials", headers=bearer).status_code == 200

    assert_kept_out(other := Client(), log_in(other, provider, groups=None), 403, "none of your groups")
    assert Client().get("/api/v1/serials", headers=bearer).status_code == 403
    assert client.get("/").status_code == 403
    assert list(user.role_changes.order_by("pk").values_list("kind", "role", "by", "by_provider")) == [
        (kind, role, None, True) for role in ("cataloguer", "admin") for kind in ("given", "taken")
    ]
    page = client_as(administrator).get("/admin/accounts/rolechange/").text
    assert (page.count(">The institution’s log-in<"), page.count(">Command line<")) == (4, 1)


def test_a_stranger_gets_no_account(client, provider):
    assert_kept_out(client, log_in(client, provider, "<b>", groups=["alumni"]), 403, "<code>&lt;b&gt;</code>")
    assert not User.objects.exists()


@pytest.mark.parametrize(
    ("claims", "path", "groups"),
    [
        ({"groups": "a b,c"}, "groups", {"a b,c"}),
        ({"groups": ["a", 1, None, {"b": 1}]}, "groups", {"a"}),
        ({"groups": {"a": 1}}, "groups", set()),
        ({"realm_access": {"roles": ["a"]}, "roles": ["b"]}, "realm_access.roles", {"a"}),
        ({"realm_access": "roles"}, "realm_access.roles", set()),
        ({"https://example.org/groups": ["a"]}, "https://example.org/groups", {"a"}),
        ({"access": {"issn.example.org": {"roles": "a"}}}, "access.issn.example.org.roles", {"a"}),
    ],
)
def test_shapes_of_the_group_claim(claims, path, groups):
    assert groups_in(claims, path) == groups


def test_groups_come_from_the_id_token_and_the_userinfo(client, provider, settings):
    settings.KEYTITLE_OIDC = replace(settings.KEYTITLE_OIDC, group_claim="realm_access.roles")
    provider.changes["/userinfo"] = lambda claims: claims.update(realm_access={"roles": ["it"]})
    log_in(client, provider, realm_access={"roles": ["serials"]})
    assert roles_of(get_user(client)) == [Role.CATALOGUER, Role.ADMIN]
    provider.changes[DISCOVERY] = lambda found: found.pop("userinfo_endpoint")
    log_in(client, provider, realm_access={"roles": ["serials"]})
    assert roles_of(get_user(client)) == [Role.CATALOGUER]


@pytest.mark.parametrize("verified", [True, False])
def test_a_name_or_an_address_takes_no_account_over(client, provider, administrator, verified):
    User.objects.update(email="a@example.org")
    log_in(
        client, provider, preferred_username="Administrator", email="a@example.org", email_verified=verified
    )
    user = get_user(client)
    assert (user.username, user.email) == ("Administrator-2", "a@example.org" if verified else "")
    administrator.refresh_from_db()
    assert (roles_of(administrator), administrator.check_password(PASSWORD)) == ([Role.ADMIN], True)


@pytest.mark.parametrize(("wanted", "name"), [("Jö Ng\0<", "Jö-Ng"), (["x"], "user"), ("x" * 200, "x" * 60)])
def test_odd_claims_still_make_a_valid_account(client, provider, wanted, name):
    log_in(client, provider, "s" * 191, preferred_username=wanted, email="no\0address", email_verified=True)
    assert (get_user(client).username, get_user(client).email) == (name, "")


def test_the_same_subject_of_another_issuer_is_another_person(client, provider, settings):
    log_in(client, provider)
    log_in(client, provider, preferred_username="renamed")
    assert get_user(client).username == "anna"
    issuer = provider.issuer.replace("localhost", "127.0.0.1")
    settings.KEYTITLE_OIDC = replace(settings.KEYTITLE_OIDC, issuer=issuer)
    log_in(client, provider)
    assert get_user(client).username == "anna-2"


def test_a_deactivated_account_stays_out(client, provider):
    log_in(Client(), provider)
    User.objects.update(is_active=False)
    assert_kept_out(client, log_in(client, provider, groups=["it"]), 403, "is deactivated")
    assert roles_of(User.objects.get()) == [Role.CATALOGUER]


def test_there_is_no_way_to_a_password(client, provider, client_as, administrator, monkeypatch):
    log_in(client, provider, email="a@example.org", email_verified=True)
    user, new = get_user(client), "a quite different phrase"
    assert "Change password" not in client.get("/account").text
    assert client.post("/account/password", {"new_password1": new, "new_password2": new}).url == "/account"
    assert not list(PasswordResetForm().get_users(user.email))
    link = f"/password-reset/{urlsafe_base64_encode(str(user.pk).encode())}"
    client.get(f"{link}/{default_token_generator.make_token(user)}")
    client.post(f"{link}/set-password", {"new_password1": new, "new_password2": new})
    admin, form = client_as(administrator), {"password1": new, "password2": new, "usable_password": "true"}
    assert f"s1 at {provider.issuer}" in admin.get(f"/admin/auth/user/{user.pk}/change/").text
    assert admin.post(f"/admin/auth/user/{user.pk}/password/", form).status_code == 403
    monkeypatch.setattr("getpass.getpass", lambda **_: new)
    with pytest.raises(CommandError, match="logs in through the institution"):
        call_command("changepassword", "anna", stdout=StringIO())
    assert not User.objects.get(pk=user.pk).has_usable_password()


def test_an_administrator_can_deactivate_such_an_account(client, provider, client_as, administrator):
    log_in(client, provider)
    client_as(administrator).post(f"/admin/auth/user/{get_user(client).pk}/change/", {"username": "anna"})
    change = RoleChange.objects.get(kind="deactivated")
    assert (change.by, change.by_provider, get_user(client).is_authenticated) == (administrator, False, False)


@pytest.mark.parametrize("target", ["https://example.org/", "//example.org", "javascript:x", ""])
def test_next_stays_on_this_site(client, provider, target):
    provider.knows("s1", groups=["serials"])
    assert client.get(way_back(client, provider, target, sub="s1")).url == "/"


def test_only_our_own_form_starts_it(client, provider):
    assert client.get(START).url == "/login"
    assert Client(enforce_csrf_checks=True).post(START).status_code == 403


def test_the_way_back_works_once_and_in_one_browser(client, provider):
    provider.knows("s1", groups=["serials"])
    address = way_back(client, provider, sub="s1")
    assert_kept_out(other := Client(), other.get(address), 400, "Start again")
    assert [client.get(address).status_code for _ in range(2)] == [302, 400]


def test_a_refusal(client, provider):
    state = dict(parse_qsl(urlsplit(leave(client)).query))["state"]
    response = client.get(f"{START}/callback", {"error": "access_denied", "state": state})
    assert_kept_out(client, response, 403, "refused the log-in")
    # The mock leaves out the state.
    assert_kept_out(client, client.get(way_back(client, provider, action="deny")), 403, "refused the log-in")


def with_claims(**changed):
    def change(answer):
        claims = jwt.decode(answer["id_token"], options={"verify_signature": False})
        answer["id_token"] = jwt.encode(claims | changed, "k" * 32)

    return change


@pytest.mark.parametrize(
    ("path", "change", "cause"),
    [
        ("/oauth2/token", with_claims(iss="http://localhost:1"), "Invalid issuer"),
        ("/oauth2/token", with_claims(aud="another"), "Audience"),
        ("/oauth2/token", with_claims(exp=1), "expired"),
        ("/oauth2/token", with_claims(nonce="another"), "another log-in"),
        ("/oauth2/token", lambda answer: answer.pop("id_token"), "id_token"),
        ("/oauth2/token", lambda answer: answer.update(access_token="void"), "/userinfo"),
        ("/userinfo", lambda answer: answer.update(sub="another"), "about another"),
    ],
)
def test_an_unusable_answer_changes_nothing(client, provider, caplog, path, change, cause):
    log_in(Client(), provider)
    provider.changes[path] = change
    assert_kept_out(client, log_in(client, provider, groups=["it"]), 502, "unusable answer")
    assert cause in caplog.text
    assert roles_of(User.objects.get()) == [Role.CATALOGUER]


def test_wrong_settings_are_named_in_the_log(client, provider, settings, caplog):
    settings.KEYTITLE_OIDC = replace(settings.KEYTITLE_OIDC, client_secret="hidden")
    assert_kept_out(client, log_in(client, provider), 502, "unusable answer")
    provider.changes[DISCOVERY] = lambda found: found.update(issuer="http://localhost:1")
    assert_kept_out(client, client.post(START), 502, "unusable answer")
    assert [text in caplog.text for text in ("invalid_client", "calls itself", "hidden")] == [
        True,
        True,
        False,
    ]


@pytest.mark.parametrize("hangs", [False, True])
def test_local_accounts_work_while_the_provider_is_down(client, provider, settings, reader, hangs):
    settings.SOCIALACCOUNT_REQUESTS_TIMEOUT = 0.1
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        if hangs:
            silent.listen()
        issuer = f"http://127.0.0.1:{silent.getsockname()[1]}"
        settings.KEYTITLE_OIDC = replace(settings.KEYTITLE_OIDC, issuer=issuer)
        assert_kept_out(client, client.post(START), 502, "cannot be reached")
        client.post("/login", {"username": "reader", "password": PASSWORD})
    assert get_user(client) == reader


def test_the_operator_links_and_unlinks_an_account(client, provider, reader, client_as):
    earlier = client_as(reader)
    link_account("reader", "s1")
    log_in(client, provider)
    assert (get_user(client), roles_of(reader)) == (reader, [Role.CATALOGUER])
    assert not get_user(earlier).is_authenticated
    assert not get_user(client).has_usable_password()
    link_account("reader", "--undo")
    assert not get_user(client).is_authenticated
    assert list(reader.role_changes.filter(role="").order_by("pk").values_list("kind", flat=True)) == [
        "linked",
        "unlinked",
    ]
    log_in(client, provider)
    assert get_user(client).username == "anna"


def test_a_linked_account_is_not_asked_for_its_old_second_factor(client, provider, reader):
    SecondFactor.objects.create(user=reader, last_step=0)
    link_account("reader", "s1")
    assert log_in(client, provider).url == "/account"
    assert client.get("/account").status_code == 200


def test_a_subject_leaves_its_account_only_when_asked(client, provider, reader):
    log_in(client, provider)
    User.objects.create_superuser("root")
    for arguments, text in [
        (("reader", "s1"), "has the account anna"),
        (("reader", ""), "1 to 191"),
        (("reader", "--undo"), "not linked"),
        (("nobody", "s2"), "no account named"),
        (("root", "s2"), "superuser"),
    ]:
        with pytest.raises(CommandError, match=text):
            link_account(*arguments)
    link_account("reader", "s1", "--move")
    log_in(client, provider)
    assert (get_user(client), User.objects.get(username="anna").is_active) == (reader, False)


def test_it_is_off_by_default(client, reader):
    assert START not in client.get("/login").text
    assert [client.post(START).status_code, client.get(f"{START}/callback").status_code] == [404, 404]
    with pytest.raises(CommandError, match="is off"):
        link_account("reader", "s1")


def test_no_page_of_allauth_is_mounted():
    names = {name for name in get_resolver().reverse_dict if isinstance(name, str)}
    assert "institution-start" in names
    assert not [name for name in names if name.startswith(("account_", "socialaccount_", "openid_connect_"))]
    admin = get_resolver().namespace_dict["admin"][1].reverse_dict
    assert not [name for name in admin if str(name).startswith(("account_", "socialaccount_"))]


@pytest.mark.parametrize(
    "setting",
    [
        "ISSUER=",
        "CLIENT_SECRET=",
        "ROLES=",
        "ISSUER=http://login.example.org",
        "ISSUER=http://localhost.example.org",
        "ISSUER=https://user:hidden@login.example.org",
        "ROLES=staff=root",
        "ROLES=admin",
        "ROLES=;",
    ],
)
def test_half_or_bad_settings_are_named(provider, monkeypatch, setting):
    name, _, value = f"KEYTITLE_OIDC_{setting}".partition("=")
    monkeypatch.setenv(name, value)
    with pytest.raises(ImproperlyConfigured, match=f"^{name} must") as error:
        environment.identity_provider()
    assert "hidden" not in str(error.value)


def test_settings_as_an_operator_types_them(provider, monkeypatch):
    monkeypatch.setenv("KEYTITLE_OIDC_ISSUER", f"https://login.example.org/realms/a{DISCOVERY}")
    monkeypatch.setenv("KEYTITLE_OIDC_ROLES", "".join(f"All staff = {role};" for role in Role.values))
    monkeypatch.setenv("KEYTITLE_OIDC_SCOPES", "profile, groups")
    found = environment.identity_provider()
    assert (found.issuer, found.scopes) == (
        "https://login.example.org/realms/a",
        ("openid", "profile", "groups"),
    )
    assert found.roles == tuple(("All staff", role) for role in Role.values)
    assert found.client_secret not in repr(found)
