import ssl
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Event

import psycopg
import pytest
from aiosmtpd.smtp import AuthResult
from django.core.management import call_command
from django.db import connection, connections
from django.utils import timezone

from catalog import mail
from catalog.models import Appearance
from config.environment import mail_server
from issn.letters import outbox, sending, wording
from issn.letters.sending import send_due
from issn.models.letters import Letter


def states():
    return list(Letter.objects.order_by("pk").values_list("state", flat=True))


def let_time_pass():
    Letter.objects.update(next_attempt=timezone.now())


def in_own_connection(function, *arguments):
    try:
        function(*arguments)
    finally:
        connections.close_all()


def test_the_job_worker_sends_a_letter(transactional_db, queue, mail_host):
    mail_host.start()
    letter = queue(language="de")
    with ThreadPoolExecutor() as pool:
        pool.submit(in_own_connection, call_command, "worker", "--once").result()
    [message] = mail_host.received
    assert (message["Subject"], message["To"]) == ("Rückfrage zu Ihrem ISSN-Antrag", "press@example.org")
    assert message.get_content() == letter.body
    assert states() == ["sent"]


def test_a_letter_has_the_name_that_administrators_set(queue, mail_host):
    name = 'Ελληνικό Κέντρο ISSN, "$titles" <Αθήνα>'
    Appearance.objects.create(name=name)
    mail_host.start()
    queue()
    send_due()
    [message] = mail_host.received
    assert [one.display_name for one in message["From"].addresses] == [name]
    assert name in message.get_content()


def test_without_a_mail_server_letters_wait(queue, settings):
    settings.KEYTITLE_SMTP = None
    queue()
    send_due()
    assert list(Letter.objects.values_list("state", "attempts")) == [("waiting", 0)]


def test_letters_wait_longer_each_time_and_go_out_once_the_server_is_up(queue, mail_host, monkeypatch):
    queue(), queue()
    now = timezone.now()
    monkeypatch.setattr(timezone, "now", lambda: now)
    for minutes in (1, 2, 4, 8, 16, 32, 60, 60):
        let_time_pass()
        send_due()
        for letter in Letter.objects.all():
            assert letter.next_attempt - now == timedelta(minutes=minutes)
            assert "refused" in letter.last_error
    mail_host.start()
    send_due()
    assert states() == ["waiting", "waiting"]
    let_time_pass()
    send_due()
    send_due()
    assert (states(), len(mail_host.received)) == (["sent", "sent"], 2)


def test_a_silent_server_times_out(queue, mail_host, monkeypatch):
    monkeypatch.setattr(mail, "COMMAND_TIMEOUT", 0.1)
    queue()
    mail_host.socket.listen()
    send_due()
    assert "timed out" in Letter.objects.get(state="waiting").last_error


def test_only_a_permanent_refusal_ends_the_attempts(queue, mail_host):
    mail_host.answers = {"gone@example.org": "550 No such mailbox", "full@example.org": "452 Later"}
    mail_host.start()
    gone, *_ = (queue(recipient=f"{name}@example.org") for name in ("gone", "full", "press"))
    send_due()
    assert states() == ["refused", "waiting", "sent"]
    assert Letter.objects.get(pk=gone.pk).last_error == "550 No such mailbox"
    outbox.send_again(gone.pk, "new@bücher.example")
    send_due()
    assert mail_host.recipients == ["press@example.org", "new@xn--bcher-kva.example"]


def test_a_second_worker_passes_by_a_letter_that_is_being_sent(
    transactional_db, queue, mail_host, monkeypatch
):
    monkeypatch.setattr(sending, "HEAD_START", 0.05)
    arrived, go_on = Event(), Event()
    mail_host.on_letter = lambda: (arrived.set(), go_on.wait(30))
    mail_host.start()
    queue()
    with ThreadPoolExecutor() as pool:
        first = pool.submit(in_own_connection, send_due)
        assert arrived.wait(30)
        renewed = Letter.objects.filter(held_until__gt=Letter.objects.get().held_until)
        assert any(renewed.exists() or time.sleep(0.05) for _ in range(600))
        send_due()
        for action in (outbox.send_again, lambda pk: outbox.mark_sent(pk, "centre")):
            with pytest.raises(outbox.LetterClosedError, match="being sent"):
                action(Letter.objects.get().pk)
        go_on.set()
        first.result()
    assert (states(), len(mail_host.received)) == (["sent"], 1)


@pytest.mark.parametrize("name", ["A\r\nBcc: other@example.org", "=?utf-8?q?=0ABcc:_x?=", "Ü\u2028" * 60])
def test_text_stays_text_in_headers(queue, mail_host, name):
    mail_host.start()
    wording.change("question", "en", wording.Wording("$publisher", "$message"), "centre")
    queue(publisher=name)
    queue(recipient="press@example.org\nBcc: other@example.org")
    send_due()
    [message] = mail_host.received
    assert (message["Subject"], message["Bcc"]) == (" ".join(name.split()), None)
    assert (states(), mail_host.recipients) == (["sent", "refused"], ["press@example.org"])


def test_tls_needs_a_trusted_certificate(queue, mail_host, settings, tmp_path, require_tool, monkeypatch):
    key, certificate = tmp_path / "key", tmp_path / "certificate"
    options = "req -x509 -newkey ed25519 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1".split()  # noqa: SIM905
    subprocess.run([require_tool("openssl"), *options, "-keyout", key, "-out", certificate], check=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    mail_host.start(
        tls_context=context,
        auth_required=True,
        authenticator=lambda *given: AuthResult(success=given[-1].password == b"p@ss"),
    )
    settings.KEYTITLE_SMTP = mail_server(
        f"smtp+tls://issn:p%40ss@127.0.0.1:{mail_host.port}", "a@example.org"
    )
    queue()
    send_due()
    assert "CERTIFICATE_VERIFY_FAILED" in Letter.objects.get().last_error
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    let_time_pass()
    send_due()
    assert states() == ["sent"]


def test_a_server_that_is_slow_after_the_text_gets_no_duplicate(queue, mail_host, monkeypatch):
    monkeypatch.setattr(mail, "COMMAND_TIMEOUT", 1)
    mail_host.delays = {"press@example.org": 1.5}
    mail_host.start()
    queue()
    send_due()
    let_time_pass()
    send_due()
    assert (states(), len(mail_host.received)) == (["sent"], 1)


def test_letters_pass_one_that_times_out(queue, mail_host, monkeypatch):
    monkeypatch.setattr(mail, "DATA_TIMEOUT", 2)
    monkeypatch.setattr(sending, "HEAD_START", 0.05)
    mail_host.delays = {"slow@example.org": 60}
    mail_host.start()
    slow, *_ = (queue(recipient=f"{name}@example.org") for name in ("slow", "press", "desk"))
    send_due()
    slow.refresh_from_db()
    assert states() == ["waiting", "sent", "sent"]
    assert "timed out" in slow.last_error
    gave_up = slow.next_attempt - timedelta(minutes=1)
    assert Letter.objects.filter(sent__lt=gave_up).count() == 2


def test_the_letter_of_a_dead_worker_goes_out_when_its_lease_ends(queue, mail_host):
    mail_host.start()
    queue()
    for left, state in ((timedelta(minutes=1), "waiting"), (timedelta(0), "sent")):
        Letter.objects.update(held_until=timezone.now() + left)
        send_due()
        assert states() == [state]


def test_a_letter_is_not_sent_twice_if_the_database_was_away_meanwhile(
    transactional_db, queue, mail_host, monkeypatch
):
    monkeypatch.setattr(sending, "HEAD_START", 0.05)
    queue()
    ours = connection.connection.info.backend_pid

    def cut_us_off():
        with psycopg.connect(**connection.get_connection_params()) as other:
            other.execute("SELECT pg_terminate_backend(%s, 5000)", [ours])

    mail_host.on_letter = cut_us_off
    mail_host.start()
    send_due()
    assert (states(), len(mail_host.received)) == (["sent"], 1)


def test_a_letter_erased_while_it_is_being_sent_stays_erased(transactional_db, queue, mail_host):
    arrived, go_on = Event(), Event()
    mail_host.on_letter = lambda: (arrived.set(), go_on.wait(30))
    mail_host.text_answers = {"press@example.org": "451 <press@example.org>: later"}
    mail_host.start()
    letter = queue()
    with ThreadPoolExecutor() as pool:
        worker = pool.submit(in_own_connection, send_due)
        assert arrived.wait(30)
        outbox.erase_letter(letter.pk)
        go_on.set()
        worker.result()
    assert list(Letter.objects.values_list("state", "recipient", "last_error")) == [("stopped", "", "")]


@pytest.mark.parametrize("step", ["sender", "recipient", "text"])
def test_what_the_operator_must_mend_is_told_and_letters_wait(
    queue, mail_host, client_as, centre, caplog, step
):
    answer = "554 5.7.1 <press@example.org>: Relay access denied"
    if step == "sender":
        mail_host.sender_answer = answer
    (mail_host.answers if step == "recipient" else mail_host.text_answers)["press@example.org"] = answer
    mail_host.start()
    queue(), queue()
    send_due()
    assert states() == ["waiting", "waiting"]
    assert "KEYTITLE_MAIL_FROM: 554 5.7.1 [address] Relay access denied" in caplog.text
    client, pages = client_as(centre), ("/centre", "/centre/outbox")
    for page in pages:
        assert "The last error was: 554 5.7.1 &lt;press" in client.get(page, follow=True).text
    mail_host.sender_answer, mail_host.answers, mail_host.text_answers = "250 OK", {}, {}
    let_time_pass()
    send_due()
    assert states() == ["sent", "sent"]
    assert not any("The last error was" in client.get(page, follow=True).text for page in pages)
