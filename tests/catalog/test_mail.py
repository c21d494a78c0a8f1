# ruff: noqa: F401, F811
import hmac
from urllib.parse import quote

import pytest
from aiosmtpd.smtp import AuthResult

from catalog import mail
from catalog.mail import NotSentError, RefusedError, ServerDownError, SetUpError
from config.environment import mail_server
from tests.issn.letters.conftest import mail_host

USER, PASSWORD = "büro", "Grüße €5@"
AT_THE_RECIPIENT = {
    "550 No such mailbox": RefusedError,
    "550 <relay@sender.example> is unknown": RefusedError,
    "550 5.1.1 User unknown in relay recipient table": RefusedError,
    "550 5.2.1 Mailbox disabled": RefusedError,
    "553 Mailbox name not allowed": RefusedError,
    "556 5.1.10 The domain takes no mail": RefusedError,
    "554 relay denied": SetUpError,
    "554 Transaction failed": SetUpError,
    "550 relay not permitted": SetUpError,
    "550 5.1.0 Sender address rejected": SetUpError,
    "553 5.1.8 Domain does not exist": SetUpError,
    "554 5.7.1 Recipient address rejected: Access denied": SetUpError,
    "530 Not now": SetUpError,
    "550 Authentication required": SetUpError,
    "450 4.2.0 Greylisted": NotSentError,
    "421 Shutting down": NotSentError,
    "552 Too many recipients": NotSentError,
}
AFTER_THE_TEXT = {
    "552 5.3.4 Too big": RefusedError,
    "554 5.6.0 Malformed": RefusedError,
    "554 5.7.1 Looks like spam": RefusedError,
    "550 5.1.1 No such user": RefusedError,
    "550 5.7.26 Fails DMARC": SetUpError,
    "550 5.4.5 Daily limit exceeded": SetUpError,
    "554 Address is not verified": SetUpError,
    "451 4.3.0 Later": NotSentError,
}


def failure(recipient="press@example.org"):
    try:
        mail.send(mail.Mail("Centre", recipient, "Subject", "Text", "en"))
    except NotSentError as error:
        return error
    return None


def test_the_time_outs_are_those_of_rfc_5321():
    assert mail.COMMAND_TIMEOUT >= 300
    assert mail.DATA_TIMEOUT >= 600


def test_a_refusal_tells_who_can_mend_it(mail_host):
    mail_host.start()
    for answers, expected in (
        (mail_host.answers, AT_THE_RECIPIENT),
        (mail_host.text_answers, AFTER_THE_TEXT),
    ):
        for answer, kind in expected.items():
            answers["press@example.org"] = answer
            error = failure()
            assert (type(error), str(error)) == (kind, answer)
        answers.clear()


def test_domains_follow_idna_2008(mail_host):
    mail_host.start()
    for domain in ("straße.example", "BÜCHER.example", "βόλος.example"):
        assert failure(f"a@{domain}") is None
    assert mail_host.recipients == [
        "a@xn--strae-oqa.example",
        "a@xn--bcher-kva.example",
        "a@xn--nxasmm1c.example",
    ]
    assert {type(failure(address)) for address in ("a@☃.example", "ä@example.org", "")} == {RefusedError}


async def cram_md5(server, _arguments):
    digest = hmac.new(PASSWORD.encode(), b"<1@mail.test>", "md5").hexdigest()
    given = await server.challenge_auth(b"<1@mail.test>")
    return AuthResult(success=given == f"{USER} {digest}".encode(), handled=False)


@pytest.mark.parametrize("mechanism", ["PLAIN", "LOGIN", "CRAM-MD5"])
def test_user_and_password_are_sent_in_utf_8(mail_host, settings, mechanism):
    def check(*given):
        return AuthResult(success=tuple(given[-1]) == (USER.encode(), PASSWORD.encode()), handled=False)

    def log_in_with(password):
        address = f"smtp://{USER}:{quote(password)}@127.0.0.1:{mail_host.port}"
        settings.KEYTITLE_SMTP = mail_server(address, "a@example.org")
        return failure()

    mail_host.auth_CRAM__MD5 = cram_md5
    others = {"PLAIN", "LOGIN", "CRAM-MD5"} - {mechanism}
    mail_host.start(authenticator=check, auth_require_tls=False, auth_exclude_mechanism=others)
    error = log_in_with("Grüsse")
    assert (type(error), str(error)[:3], mail_host.received) == (ServerDownError, "535", [])
    assert log_in_with(PASSWORD) is None
