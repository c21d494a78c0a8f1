"""Password rules, log-in throttling and the limits of tokens, on every way in."""

from datetime import timedelta

import pytest
from django.contrib.auth.models import User
from django.core.management import CommandError, call_command
from django.utils import timezone

from catalog.accounts import tokens
from tests.support import PASSWORD

LOG_INS = ["/login", "/admin/login/", "/serials/new"]
WEAK = ["too short", "739104857261", "password1234", "administrator1"]


def log_in(client, address, password, name="administrator", **options):
    return client.post(address, {"username": name, "password": password}, **options)


@pytest.mark.parametrize("address", LOG_INS)
def test_failures_at_one_log_in_lock_them_all(client, administrator, address):
    for spaces in range(5):
        log_in(client, address, "wrong", name="administrator" + " " * spaces)
    assert [log_in(client, one, PASSWORD).status_code for one in LOG_INS] == [429] * 3
    assert "_auth_user_id" not in client.session


@pytest.mark.parametrize(
    ("proxy", "locked", "same", "other"),
    [
        (True, "192.0.2.1", "192.0.2.9, 192.0.2.1", "192.0.2.1, 192.0.2.9"),
        (True, "2001:db8::1", "2001:db8::2", "2001:db8:1::1"),
        (False, "192.0.2.1", "192.0.2.9", None),
    ],
)
def test_only_the_proxy_is_believed(client, administrator, settings, proxy, locked, same, other):
    settings.SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if proxy else None
    for _ in range(5):
        log_in(client, "/login", "wrong", HTTP_X_FORWARDED_FOR=locked)
    assert log_in(client, "/login", PASSWORD, HTTP_X_FORWARDED_FOR=same).status_code == 429
    if other:
        assert log_in(client, "/login", PASSWORD, HTTP_X_FORWARDED_FOR=other).status_code == 302


@pytest.mark.parametrize(
    "address",
    [
        "/account/password",
        "/admin/password_change/",
        "/admin/auth/user/{}/password/",
        "/admin/auth/user/add/",
    ],
)
def test_every_form_refuses_weak_passwords(client_as, administrator, address):
    client = client_as(administrator)

    def accepts(password):
        before = [*User.objects.values_list("password")]
        typed = dict.fromkeys(["password1", "password2", "new_password1", "new_password2"], password)
        typed |= {"old_password": PASSWORD, "username": "administrator2"}
        client.post(address.format(administrator.pk), typed)
        return [*User.objects.values_list("password")] != before

    assert not [password for password in WEAK if accepts(password)]
    assert accepts("lighthouse keepers quarterly")


@pytest.mark.parametrize("command", ["add_user administrator2 --role reader", "changepassword administrator"])
def test_the_commands_refuse_weak_passwords(administrator, monkeypatch, command):
    monkeypatch.setattr("sys.stdin.isatty", lambda: True)
    for place in ("catalog.accounts.management.commands.add_user.getpass", "getpass.getpass"):
        monkeypatch.setattr(place, lambda prompt: "too short")
    with pytest.raises(CommandError, match=r"too short|Aborting"):
        call_command(*command.split())
    assert User.objects.get().check_password(PASSWORD)


def test_a_password_from_the_environment_follows_the_rules(db, monkeypatch):
    command = ["createsuperuser", "--noinput", "--username=administrator", "--email=desk@example.org"]
    for password in ["", *WEAK]:
        monkeypatch.setenv("DJANGO_SUPERUSER_PASSWORD", password)
        with pytest.raises(CommandError, match="password"):
            call_command(*command)
    monkeypatch.setenv("DJANGO_SUPERUSER_PASSWORD", PASSWORD)
    call_command(*command)
    assert User.objects.get().check_password(PASSWORD)


@pytest.mark.parametrize("address", ["/api/v1/serials", "/api/v1/ledger", "/sru", "/oai?verb=Identify"])
def test_a_token_reads_until_it_ends(client, centre, settings, address):
    settings.KEYTITLE_PUBLIC_READING = False
    now = timezone.now()

    def status(secret):
        return client.get(address, headers={"Authorization": f"Bearer {secret}"}).status_code

    _, good = tokens.issue(centre, read_only=True, expires_at=now + timedelta(days=1))
    _, expired = tokens.issue(centre, expires_at=now)
    token, revoked = tokens.issue(centre)
    tokens.revoke(token)
    assert [status(good), status(expired), status(revoked)] == [200, 401, 401]
    centre.is_active = False
    centre.save()
    assert status(good) == 401
