"""The second factor at every door, its limits, and the ways back in."""

import re
from base64 import b32decode, b32encode
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier
from types import SimpleNamespace

import pytest
from axes.models import AccessAttempt
from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP
from django.contrib.auth.models import User
from django.contrib.auth.tokens import default_token_generator
from django.core.exceptions import ValidationError
from django.core.management import CommandError, call_command
from django.db import OperationalError, connection
from django.test import Client
from django.utils import timezone
from django.utils.http import urlsafe_base64_encode
from lxml import html

from catalog.accounts import identities, second_factor
from catalog.accounts.models import ApiToken, RoleChange, SecondFactor
from catalog.accounts.roles import Role, set_roles
from catalog.models import Serial
from tests.pages import form_data, main_text, texts
from tests.support import PASSWORD

KEY = b32encode(b"12345678901234567890").decode()  # That of RFC 6238's examples.
CODE, MANAGE, SET_UP = "one_time_password", "/account/second-factor", "/account/second-factor/set-up"
DRAFT = {"text": "0500 Abvz\n4000 Leuchtturm", "version": "0"}
LOG_IN = {"username": "administrator", "password": PASSWORD}


@pytest.fixture(autouse=True)
def wait(monkeypatch):
    """The clock stands still, except when a test waits."""
    now = [timezone.now()]
    monkeypatch.setattr(timezone, "now", lambda: now[0])
    return lambda seconds: now.insert(0, now[0] + timedelta(seconds=seconds))


def app_code(key=KEY, ahead=0):
    return TOTP(b32decode(key), 6, SHA1(), 30).generate(timezone.now().timestamp() + ahead).decode()


@pytest.fixture
def recovery(administrator):
    """Gives the administrator a factor."""
    return second_factor.set_up(administrator, KEY, 0)[1]


@pytest.fixture
def required(settings):
    settings.KEYTITLE_REQUIRE_SECOND_FACTOR = True


def is_in(client):
    return client.get("/account").status_code == 200


def log_in(client, code):
    client.post("/login", LOG_IN)
    return client.post("/login/code", {CODE: code})


def set_up(client, address=SET_UP, **changes):
    page = client.get(address)
    key = texts(page, "//*[@id='key']")[0].replace(" ", "")
    [draft] = html.fromstring(page.text).xpath("//input[@name='draft']/@value")
    data = {"draft": draft, "confirmation": app_code(key), "password": PASSWORD, **changes}
    return key, data, client.post(address, data)


def shown_codes(response):
    return texts(response, "//*[@id='recovery-codes']/li")


def recorded():
    changes = RoleChange.objects.filter(kind__startswith="factor").order_by("pk")
    return list(changes.values_list("kind", "user__username", "by__username"))


def test_the_example_of_the_rfc(wait):
    wait(1111111109 - timezone.now().timestamp())
    assert second_factor.step_of(KEY, "081 804") == 0x23523EC


def test_the_set_up_takes_a_code_and_the_password(client_as, administrator, wait):
    client, elsewhere = client_as(administrator), client_as(administrator)
    assert "does not fit" in set_up(client, confirmation="١٢٣٤٥٦")[2].text
    key, data, refused = set_up(client, password="wrong")
    assert (refused.status_code, SecondFactor.objects.count(), AccessAttempt.objects.count()) == (422, 0, 1)
    assert key[:4] + " " + key[4:8] in refused.text
    data["password"] = PASSWORD
    codes = shown_codes(client.post(SET_UP, data))
    assert len(set(codes)) == 10
    stored = str(SecondFactor.objects.values().get())
    assert not [secret for secret in (key, codes[0], codes[0].replace("-", "")) if secret in stored]
    assert "cannot be shown again" in client.post(SET_UP, data, follow=True).text
    assert (is_in(client), is_in(elsewhere)) == (True, False)
    assert recorded() == [("factor-set-up", "administrator", "administrator")]
    assert log_in(elsewhere, app_code(key)).status_code == 422
    wait(30)
    assert log_in(elsewhere, app_code(key)).status_code == 302


@pytest.mark.parametrize("door", ["/login", "/admin/login/"])
def test_a_log_in_form_leads_to_the_code(client, recovery, door):
    step = client.post(door, {**LOG_IN, "next": "/admin/auth/user/?q=a"}).url
    assert step.startswith("/login/code?")
    assert not is_in(client)
    assert client.get("/admin/auth/user/").url.startswith("/login/code?")
    assert client.get(SET_UP).url.startswith("/login/code?")
    assert client.post("/api/v1/serials", {}, "application/json").status_code == 401
    before = client.session.session_key
    assert client.post(step, {CODE: app_code()}).url == "/admin/auth/user/?q=a"
    assert (is_in(client), client.session.session_key == before) == (True, False)


def test_a_door_that_knows_nothing_of_the_factor_lets_nobody_in(client_as, administrator, recovery):
    client = client_as(administrator)
    assert client.get("/account").url == "/login/code?next=%2Faccount"
    assert client.post("/login/code?next=//example.org", {CODE: app_code()}).url == "/"


def test_the_password_is_good_for_ten_minutes(client, recovery, wait):
    client.post("/login", LOG_IN)
    wait(600)
    assert client.post("/login/code", {CODE: app_code()}).url == "/login?next=/"


def test_the_editor_keeps_the_draft_through_password_and_code(client, recovery):
    address = "/serials/new/pica3"
    page = client.post(address, {**DRAFT, **LOG_IN})
    assert "Enter your code" in main_text(page)
    page = client.post(address, form_data(page, {CODE: "000"}))
    assert ("This code is wrong" in main_text(page), is_in(client)) == (True, False)
    page = client.post(address, form_data(page, {CODE: app_code()}))
    assert (page.status_code, is_in(client), Serial.objects.count()) == (200, True, 0)
    assert "Leuchtturm" in str(form_data(page))


def test_the_editor_keeps_the_draft_through_a_required_set_up(client, administrator, required):
    page = client.post("/serials/new/pica3", {**DRAFT, **LOG_IN})
    page = client.post("/serials/new/pica3", form_data(page))
    assert "Set it up in a new tab" in main_text(page)
    set_up(client)
    page = client.post("/serials/new/pica3", form_data(page))
    assert (page.status_code, Serial.objects.count()) == (200, 0)
    assert "Leuchtturm" in str(form_data(page))


def test_the_page_of_an_outage_asks_for_the_code_again(client, recovery, monkeypatch):
    def fail(*_arguments):
        raise OperationalError("The database is away.")

    with monkeypatch.context() as patch:
        patch.setattr(second_factor, "spend_code", fail)
        page = log_in(client, recovery[0])
    assert (page.status_code, recovery[0] in page.text, is_in(client)) == (503, False, False)
    [form] = html.fromstring(page.text).xpath("//main//form")
    assert "Enter a new code" in form.inputs[CODE].label.text
    client.post("/login/code", dict(form.form_values()) | {CODE: recovery[0]})
    assert is_in(client)


def test_a_password_link_asks_for_a_code_and_changes_only_the_password(client, administrator, recovery):
    account = urlsafe_base64_encode(str(administrator.pk).encode())
    form = client.get(f"/password-reset/{account}/{default_token_generator.make_token(administrator)}").url

    def choose(password, code):
        client.post(form, {"new_password1": password, "new_password2": password, CODE: code})
        return User.objects.get().check_password(password)

    new = "lighthouse keepers quarterly"
    assert [choose(new, ""), choose(new, "000"), choose("short", recovery[0])] == [False] * 3
    assert choose(new, recovery[0])
    assert (is_in(client), SecondFactor.objects.count()) == (False, 1)


def test_a_code_works_once_and_only_near_its_time(recovery):
    codes = [app_code(ahead=seconds) for seconds in (-60, 60, -30, -30, 30, 0)]
    codes += [recovery[0].upper(), recovery[0]]
    assert [log_in(Client(), code).status_code for code in codes] == [422, 422, 302, 422, 302, 422, 302, 422]


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("kind", ["app", "recovery"])
def test_requests_at_once_cannot_share_a_code(administrator, recovery, kind):
    code, start = app_code() if kind == "app" else recovery[0], Barrier(4)

    def spend(_):
        try:
            connection.ensure_connection()
            start.wait()
            return bool(second_factor.spend_code(administrator, code))
        except ValidationError:
            return False
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as threads:
        assert sorted(threads.map(spend, range(4))) == [False, False, False, True]
    assert SecondFactor.objects.get().failures == 3


def test_wrong_codes_lock_whatever_the_password_and_the_address(recovery, wait):
    def status(code, host=1):
        return log_in(Client(REMOTE_ADDR=f"192.0.2.{host}"), code).status_code

    assert [status("000", host) for host in range(1, 6)] == [422] * 4 + [429]
    wait(899)
    assert status(app_code()) == 429
    wait(1)
    assert status(app_code()) == 302
    assert [status("000") for _ in range(5)][-1] == 429
    assert status(recovery[0]) == 302


def test_renewing_replacing_and_switching_off_take_password_and_code(client, recovery):
    log_in(client, app_code())
    for data in ({"password": "wrong", CODE: recovery[0]}, {"password": PASSWORD, CODE: "000"}):
        assert client.post(MANAGE, {**data, "remove": "yes"}).status_code == 422
    assert recovery[0] not in AccessAttempt.objects.get().post_data
    renewed = shown_codes(client.post(MANAGE, {"password": PASSWORD, CODE: recovery[0]}))
    assert set_up(client, **{CODE: recovery[1]})[2].status_code == 422
    elsewhere = Client()
    log_in(elsewhere, renewed[0])
    newest = shown_codes(set_up(client, **{CODE: renewed[1]})[2])
    assert (is_in(client), is_in(elsewhere)) == (True, False)
    client.post(MANAGE, {"password": PASSWORD, CODE: newest[0], "remove": "yes"})
    assert (is_in(client), SecondFactor.objects.count()) == (True, 0)


def test_whoever_must_have_one_can_only_set_it_up(client_as, api_as, reader, required):
    client, program = client_as(reader), api_as(reader)
    assert is_in(client)
    set_roles(reader, [Role.ISSN_CENTRE])
    for address in ("/account", "/centre", "/admin/", "/serials/new"):
        assert client.get(address).url.startswith(f"{SET_UP}?next=")
    client.post("/account", {"name": "A token"})
    assert ApiToken.objects.count() == 1
    assert [one.get("/api/v1/ledger").status_code for one in (client, program)] == [401, 200]
    page = set_up(client, client.get("/centre").url)[2]
    assert re.search(r'href="/centre">I have kept', page.text)
    client.post(MANAGE, {"password": PASSWORD, CODE: shown_codes(page)[0], "remove": "yes"})
    assert (client.get("/api/v1/ledger").status_code, SecondFactor.objects.count()) == (200, 1)


def test_who_must_have_one(client_as, cataloguer, centre, administrator, required):
    root = User.objects.create_user("root", password=PASSWORD, is_superuser=True)
    without_password = User.objects.create_user("institution")
    set_roles(without_password, [Role.ADMIN])
    users = (centre, administrator, root, cataloguer, without_password)
    assert [is_in(client_as(user)) for user in users] == [False, False, False, True, True]


def test_an_administrator_removes_the_factors_of_others_only(client, administrator, centre, recovery):
    second_factor.set_up(centre, KEY, 0)
    log_in(client, app_code())
    selected = [administrator.pk, centre.pk]
    client.post("/admin/auth/user/", {"action": "remove_second_factor", "_selected_action": selected})
    assert SecondFactor.objects.get().user == administrator
    assert recorded()[-1] == ("factor-removed", "centre", "administrator")


def test_the_command_removes_a_factor_and_its_sessions(client, recovery):
    log_in(client, app_code())
    call_command("reset_second_factor", "administrator")
    assert (is_in(client), recorded()[-1]) == (False, ("factor-removed", "administrator", None))
    for name, cause in (("administrator", "has no second factor"), ("nobody", "no account")):
        with pytest.raises(CommandError, match=cause):
            call_command("reset_second_factor", name)
    client.post("/login", LOG_IN)
    assert is_in(client)


def test_a_link_to_the_institution_ends_the_factor(client_as, administrator, recovery, required, settings):
    settings.KEYTITLE_OIDC = SimpleNamespace(issuer="https://login.example.org")
    identities.link(administrator, "anna")
    assert client_as(administrator).get("/admin/").status_code == 200


def test_under_another_secret_key_only_recovery_codes_work(client, recovery, settings):
    settings.SECRET_KEY = "another key"
    assert "secret key has changed" in log_in(client, app_code()).text
    assert not is_in(client)
    log_in(client, recovery[0])
    assert "Set it up anew" in client.get("/account").text
    assert len(shown_codes(set_up(client, **{CODE: recovery[1]})[2])) == 10
