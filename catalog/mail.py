"""Sending one mail by SMTP, and classifying a failure: temporary, a fault in the set-up, or final.

Django's backend does not fit: it has one time-out for all steps, logs in with ASCII only,
and encodes domains by IDNA 2003, which turns straße.example into somebody else's strasse.example.
"""

import hmac
import logging
import re
import smtplib
import ssl
from base64 import b64decode, b64encode
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field
from datetime import datetime
from email.header import Header
from email.mime.text import MIMEText
from email.utils import format_datetime, formataddr
from enum import Enum, auto
from uuid import UUID, uuid4

import idna
from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.utils import timezone

#: Seconds, as RFC 5321 asks in 4.5.3.2. Giving up sooner after DATA sends a slow server duplicates.
COMMAND_TIMEOUT, DATA_TIMEOUT = 5 * 60, 10 * 60
_QUIT_TIMEOUT = 5

_logger = logging.getLogger(__name__)
_Reply = tuple[int, bytes | str]

_ADDRESS = re.compile(r"\S*@\S*")
#: Subject and detail of an enhanced status code (RFC 3463).
_STATUS = re.compile(r"5\.(\d{1,3}\.\d{1,3})\b")
_NO_SUCH_RECIPIENT = {"1.1", "1.2", "1.3", "1.4", "1.6", "1.10"}
#: The sender's address, the server's own state, and its policy.
_SETUP_STATUS = re.compile(r"1\.[78]|3\.[1235]|4\.[356]|7\.\d+")
#: Many servers give no such code, or one that says little.
_SETUP_WORDS = re.compile(
    r"relay|rcpthosts|sender|send ?as|not verified|authenticat|authori[sz]|\bauth\b|log ?in\b|starttls"
    r"|\b(helo|ehlo)\b|client host|b(lack|lock) ?list",
    re.IGNORECASE,
)
_CONTENT_WORDS = re.compile(r"\b(spam|virus|content)\b", re.IGNORECASE)


class NotSentError(Exception):
    """Worth another attempt."""


class SetUpError(NotSentError):
    """Worth another attempt once the operator has mended the server or our settings for it."""


class ServerDownError(SetUpError):
    """It failed before the recipient was named, so no other mail would get through either."""


class RefusedError(NotSentError):
    """The recipient or the text is at fault. Another attempt would end the same way."""


@dataclass(frozen=True)
class Mail:
    sender_name: str
    recipient: str
    subject: str
    body: str
    language: str
    written: datetime = field(default_factory=timezone.now)
    message_id: UUID = field(default_factory=uuid4)


class _Step(Enum):
    RECIPIENT = auto()
    DATA = auto()
    TEXT = auto()


def configured() -> bool:
    return settings.KEYTITLE_SMTP is not None


def _one_line(text: str) -> str:
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())


def _address(text: str) -> str:
    name, _at, domain = text.rpartition("@")
    try:
        address = f"{name}@{domain if domain.isascii() else idna.encode(domain, uts46=True).decode()}"
        validate_email(address)
        return address.encode("ascii").decode()
    except (ValidationError, UnicodeError):
        raise RefusedError("The recipient is not an e-mail address.") from None


def _message(mail: Mail, recipient: str) -> str:
    sender = settings.KEYTITLE_MAIL_FROM
    message = MIMEText(mail.body, "plain", "utf-8")
    # Text that looks like an encoded word is encoded itself, so that no reader decodes it.
    plain = mail.subject.isascii() and "=?" not in mail.subject
    message["Subject"] = Header(mail.subject, "ascii" if plain else "utf-8", header_name="Subject").encode()
    message["From"] = formataddr((_one_line(mail.sender_name), sender))
    message["To"] = recipient
    message["Date"] = format_datetime(mail.written)
    message["Message-ID"] = f"<{mail.message_id}@{sender.rpartition('@')[2]}>"
    message["Content-Language"] = mail.language
    message["Auto-Submitted"] = "auto-generated"
    return message.as_string()


def _reply_text(code: int, text: bytes | str) -> str:
    return _one_line(f"{code} {text.decode(errors='replace') if isinstance(text, bytes) else text}")[:500]


def _kind_of_refusal(step: _Step, code: int, text: str) -> type[NotSentError]:
    """Servers put off refusing the sender or the client until RCPT or later, so the step tells little."""
    # A 552 for a recipient is an old mistake for 452 (RFC 5321, 4.5.3.1.10).
    if code < 500 or (code == 552 and step is _Step.RECIPIENT):
        return NotSentError
    status = found[1] if (found := _STATUS.match(text)) else ""
    if status in _NO_SUCH_RECIPIENT:
        return RefusedError
    if code in (500, 502, 503, 521, 530, 534, 535, 538) or _SETUP_WORDS.search(text):
        return SetUpError
    if step is _Step.TEXT and _CONTENT_WORDS.search(text):
        return RefusedError
    if step is _Step.DATA or _SETUP_STATUS.fullmatch(status):
        return SetUpError
    # A bare 554 for a recipient is how relays turn a client away.
    return SetUpError if step is _Step.RECIPIENT and code == 554 and not status else RefusedError


def _check_reply(step: _Step, code: int, text: bytes | str) -> None:
    answer = _reply_text(code, text)
    if step is _Step.DATA or code // 100 != 2:
        # Without addresses, since one may contain any of the words that we look for.
        raise _kind_of_refusal(step, code, _ADDRESS.sub("", answer.partition(" ")[2]))(answer)


@contextmanager
def _errors_as(kind: type[NotSentError], remark: str = "") -> Iterator[None]:
    try:
        yield
    except smtplib.SMTPResponseException as error:
        raise kind(_reply_text(error.smtp_code, error.smtp_error)) from error
    except (OSError, ValueError) as error:
        raise kind((_one_line(str(error)) or type(error).__name__) + remark) from error


def _authenticate(connection: smtplib.SMTP, mechanism: str, user: bytes, password: bytes) -> _Reply:
    code, challenge = connection.docmd("AUTH", mechanism)
    if code != 334:
        return code, challenge
    if mechanism == "CRAM-MD5":
        responses = [user + b" " + hmac.new(password, b64decode(challenge), "md5").hexdigest().encode()]
    else:
        responses = [b"\0" + user + b"\0" + password] if mechanism == "PLAIN" else [user, password]
    while code == 334 and responses:
        code, challenge = connection.docmd(b64encode(responses.pop(0)).decode())
    return code, challenge


def _log_in(connection: smtplib.SMTP, user: str, password: str) -> None:
    """In UTF-8 (RFC 4616), which smtplib's own log-in cannot send."""
    credentials = [text.encode(errors="surrogateescape") for text in (user, password)]
    offered = connection.esmtp_features.get("auth", "").upper().split()
    failure = "The server offers no log-in by CRAM-MD5, PLAIN or LOGIN. It may need smtp+tls or smtps."
    for mechanism in ("CRAM-MD5", "PLAIN", "LOGIN"):
        if mechanism in offered:
            code, text = _authenticate(connection, mechanism, *credentials)
            if code in (235, 503):  # 503: we count as logged in already.
                return
            failure = _reply_text(code, text)
    raise ServerDownError(failure)


def _connect(timeout: float) -> smtplib.SMTP:
    server = settings.KEYTITLE_SMTP
    assert server
    if server.scheme == "smtps":
        context = ssl.create_default_context()
        return smtplib.SMTP_SSL(server.host, server.port, timeout=timeout, context=context)
    return smtplib.SMTP(server.host, server.port, timeout=timeout)


def _start_session(connection: smtplib.SMTP) -> None:
    server = settings.KEYTITLE_SMTP
    assert server
    if server.scheme == "smtp+tls":
        connection.starttls(context=ssl.create_default_context())
    connection.ehlo_or_helo_if_needed()
    if server.user:
        _log_in(connection, server.user, server.password)
    code, text = connection.mail(settings.KEYTITLE_MAIL_FROM)
    if code != 250:
        raise ServerDownError(_reply_text(code, text))


def _set_timeout(connection: smtplib.SMTP, seconds: float) -> None:
    if connection.sock:
        connection.sock.settimeout(seconds)


def _transmit(connection: smtplib.SMTP, recipient: str, message: str) -> None:
    with _errors_as(ServerDownError):
        _start_session(connection)
    with _errors_as(NotSentError):
        _check_reply(_Step.RECIPIENT, *connection.rcpt(recipient))
    with _errors_as(NotSentError, ". The server may have taken the mail all the same."):
        _set_timeout(connection, DATA_TIMEOUT)
        try:
            _check_reply(_Step.TEXT, *connection.data(message))
        except smtplib.SMTPDataError as error:
            _check_reply(_Step.DATA, error.smtp_code, error.smtp_error)


def try_server(timeout: float) -> None:
    """Goes as far as naming the sender, and raises a ``ServerDownError`` if that fails. Sends nothing."""
    with _errors_as(ServerDownError), closing(_connect(timeout)) as connection:
        _start_session(connection)
        with suppress(OSError):
            connection.quit()


def send(mail: Mail) -> None:
    """Returns once the server has taken the mail, or raises a ``NotSentError``. Uses no database."""
    recipient = _address(mail.recipient)
    message = _message(mail, recipient)
    try:
        with _errors_as(ServerDownError):
            connection = _connect(COMMAND_TIMEOUT)
        with closing(connection):
            try:
                _transmit(connection, recipient, message)
            finally:
                # The outcome stands, however the server says goodbye.
                with suppress(OSError):
                    _set_timeout(connection, _QUIT_TIMEOUT)
                    connection.quit()
    except SetUpError as error:
        _logger.error(
            "Mail cannot be sent. Check the mail server, KEYTITLE_SMTP_URL and KEYTITLE_MAIL_FROM: %s",
            _ADDRESS.sub("[address]", str(error)),
        )
        raise
