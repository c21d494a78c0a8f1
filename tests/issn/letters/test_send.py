import ssl
import subprocess
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Event

import pytest
from aiosmtpd.smtp import AuthResult
from django.core.management import call_command
from django.db import connections
from django.utils import timezone

from config.mail import mail_server
from issn.letters import outbox, smtp, wording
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
    monkeypatch.setattr(smtp, "TIMEOUT", 0.1)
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


def test_a_second_worker_passes_by_a_letter_that_is_being_sent(transactional_db, queue, mail_host):
    arrived, go_on = Event(), Event()
    mail_host.on_letter = lambda: (arrived.set(), go_on.wait(30))
    mail_host.start()
    queue()
    with ThreadPoolExecutor() as pool:
        first = pool.submit(in_own_connection, send_due)
        assert arrived.wait(30)
        send_due()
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
