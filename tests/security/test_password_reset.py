# ruff: noqa: F401, F811
import re
from datetime import timedelta

import pytest
from django.contrib.auth.tokens import default_token_generator
from django.db.models import F
from procrastinate.contrib.django.models import ProcrastinateJob

from catalog.accounts import rate_limit, tasks
from catalog.accounts.models import ResetRequest
from catalog.web.pages import password_reset
from tests.issn.letters.conftest import mail_host

MAILBOX, NEW = "desk@example.org", "lighthouse keepers quarterly"


@pytest.fixture
def ask(client, reader, mail_host):
    """Asks for a link, and runs the job that this queues."""
    reader.email = MAILBOX
    reader.save()
    mail_host.start()

    def post(mailbox=MAILBOX, **options):
        response = client.post("/password-reset", {"email": mailbox}, follow=True, **options)
        if response.status_code == 200:
            tasks.mail_password_links(**ProcrastinateJob.objects.latest("pk").args)
        return response

    return post


def link_in(mail):
    return re.search(r"http\S+", mail.get_content())[0]


def choose(client, link, password):
    form = client.get(link, follow=True).request["PATH_INFO"]
    return client.post(form, {"new_password1": password, "new_password2": password}, follow=True)


def test_a_link_works_once_and_lifts_the_lock_out(client, client_as, reader, ask, mail_host):
    elsewhere = client_as(reader)
    for _ in range(5):
        locked = client.post("/login", {"username": "reader", "password": "wrong"})
    assert locked.status_code == 429
    ask()
    link = link_in(*mail_host.received)
    assert mail_host.recipients == [MAILBOX]
    assert "too short" in choose(client, link, "short").text
    assert "Your password was changed" in choose(client, link, NEW).text
    assert client.post("/login", {"username": "reader", "password": NEW}).status_code == 302
    assert "has been used already" in client.get(link).text
    assert elsewhere.get("/account").status_code == 302


def test_a_link_ends_after_an_hour_or_with_the_account(client, reader, ask, mail_host, monkeypatch):
    ask()
    link = link_in(*mail_host.received)
    later = default_token_generator._now() + timedelta(minutes=61)
    with monkeypatch.context() as patch:
        patch.setattr(default_token_generator, "_now", lambda: later)
        assert "has expired" in client.get(link).text
    reader.is_active = False
    reader.save()
    assert "has expired" in client.get(link).text


def test_the_mail_has_the_public_address_and_the_visitors_language(ask, mail_host, settings):
    settings.KEYTITLE_URL = "https://issn.example.org"
    ask(headers={"Host": "localhost", "Accept-Language": "de"})
    [mail] = mail_host.received
    assert link_in(mail).startswith("https://issn.example.org/password-reset/")
    assert mail["Subject"] == "Ein neues Passwort für Keytitle"


def test_known_and_unknown_addresses_get_the_same_answers(ask, mail_host):
    known, unknown = (
        [(answer.status_code, re.sub(r"<[^>]*>", "", answer.text)) for answer in map(ask, [mailbox] * 4)]
        for mailbox in (MAILBOX, "nobody@example.org")
    )
    assert known == unknown
    assert [status for status, _ in known] == [200, 200, 200, 429]
    assert mail_host.recipients == [MAILBOX] * 3


def test_one_client_is_limited_for_an_hour(ask, monkeypatch):
    monkeypatch.setattr(rate_limit, "MOST_FROM_ONE_CLIENT", 2)
    assert [ask(f"desk{number}@example.org").status_code for number in range(3)] == [200, 200, 429]
    assert ask(REMOTE_ADDR="192.0.2.9").status_code == 200
    ResetRequest.objects.update(at=F("at") - rate_limit.WINDOW)
    assert ask().status_code == 200


def test_without_a_mail_server_the_page_says_so(client, db):
    assert "not set up to send mail" in client.get("/password-reset").text


def test_a_link_goes_to_the_domain_as_it_is_spelt_and_is_not_repeated_when_refused(reader, mail_host, caplog):
    reader.email = "desk@straße.example"
    reader.save()
    mail_host.start()
    tasks.mail_password_links([reader.pk], "http://testserver", "de")
    assert mail_host.recipients == ["desk@xn--strae-oqa.example"]
    mail_host.answers = {"desk@xn--strae-oqa.example": "550 5.1.1 No such mailbox"}
    tasks.mail_password_links([reader.pk], "http://testserver", "de")
    assert "was refused: 550 5.1.1" in caplog.text
