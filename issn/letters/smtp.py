"""Handing one letter to the mail server."""

import smtplib
import ssl
from contextlib import closing, suppress
from email.header import Header
from email.mime.text import MIMEText
from email.utils import format_datetime, formataddr

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.utils.encoding import punycode

from issn.letters.wording import one_line
from issn.models.letters import Letter

TIMEOUT = 20


class NotSentError(Exception):
    """Worth another attempt."""


class ServerDownError(NotSentError):
    """No other letter would get through either."""


class RefusedError(NotSentError):
    """Another attempt would end the same way."""


def configured() -> bool:
    return settings.KEYTITLE_SMTP is not None


def _address(text: str) -> str:
    try:
        validate_email(text)
        name, _at, domain = text.rpartition("@")
        return f"{name}@{punycode(domain)}".encode("ascii").decode()
    except (ValidationError, UnicodeError):
        raise RefusedError("The recipient is not an e-mail address.") from None


def _message(letter: Letter, recipient: str) -> str:
    sender = settings.KEYTITLE_MAIL_FROM
    message = MIMEText(letter.body, "plain", "utf-8")
    # Text that looks like an encoded word is encoded itself, so that no reader decodes it.
    plain = letter.subject.isascii() and "=?" not in letter.subject
    message["Subject"] = Header(letter.subject, "ascii" if plain else "utf-8", header_name="Subject").encode()
    message["From"] = formataddr((one_line(settings.KEYTITLE_CENTRE_NAME), sender))
    message["To"] = recipient
    message["Date"] = format_datetime(letter.created)
    message["Message-ID"] = f"<{letter.message_id}@{sender.rpartition('@')[2]}>"
    message["Content-Language"] = letter.language
    message["Auto-Submitted"] = "auto-generated"
    return message.as_string()


def _connect() -> smtplib.SMTP:
    server = settings.KEYTITLE_SMTP
    assert server
    if server.scheme == "smtps":
        context = ssl.create_default_context()
        return smtplib.SMTP_SSL(server.host, server.port, timeout=TIMEOUT, context=context)
    return smtplib.SMTP(server.host, server.port, timeout=TIMEOUT)


def _log_in(connection: smtplib.SMTP) -> None:
    server = settings.KEYTITLE_SMTP
    assert server
    if server.scheme == "smtp+tls":
        connection.starttls(context=ssl.create_default_context())
    if server.user:
        connection.login(server.user, server.password)


def _answer(code: int, text: bytes | str) -> str:
    return one_line(f"{code} {text.decode(errors='replace') if isinstance(text, bytes) else text}")[:500]


def _about_the_letter(code: int, text: bytes | str) -> NotSentError:
    # 530 asks for a log-in, which is the operator's to mend.
    return (RefusedError if code >= 500 and code != 530 else NotSentError)(_answer(code, text))


def send(letter: Letter) -> None:
    recipient = _address(letter.recipient)
    message = _message(letter, recipient)
    try:
        with closing(_connect()) as connection:
            _log_in(connection)
            connection.sendmail(settings.KEYTITLE_MAIL_FROM, [recipient], message)
            # The server has the letter, however it says goodbye.
            with suppress(OSError):
                connection.quit()
    except smtplib.SMTPRecipientsRefused as error:
        raise _about_the_letter(*error.recipients[recipient]) from error
    except smtplib.SMTPDataError as error:
        raise _about_the_letter(error.smtp_code, error.smtp_error) from error
    except smtplib.SMTPResponseException as error:
        raise ServerDownError(_answer(error.smtp_code, error.smtp_error)) from error
    except (OSError, UnicodeError) as error:
        raise ServerDownError(one_line(str(error)) or type(error).__name__) from error
