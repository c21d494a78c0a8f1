"""The mail with a password link. It stays out of the outbox, where the centre's staff could read it."""

from email.utils import formataddr

from django.conf import settings
from django.contrib.auth.models import User
from django.contrib.auth.tokens import default_token_generator
from django.core.mail import EmailMessage
from django.core.mail.backends.smtp import EmailBackend
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext

_TIMEOUT = 20


def send(user: User, site: str) -> None:
    arguments = [urlsafe_base64_encode(str(user.pk).encode()), default_token_generator.make_token(user)]
    paragraphs = [
        gettext("Open this link within an hour to choose a new password for the account %(name)s:")
        % {"name": user.username},
        site + reverse("password_reset_confirm", args=arguments),
        gettext("If you did not ask for it, ignore this mail. Your password stays as it is."),
    ]
    EmailMessage(
        gettext("A new password for Keytitle"),
        "\n\n".join(paragraphs),
        formataddr(("Keytitle", settings.KEYTITLE_MAIL_FROM)),
        [user.email],
        headers={"Auto-Submitted": "auto-generated"},
        connection=_connection(),
    ).send()


def _connection() -> EmailBackend:
    server = settings.KEYTITLE_SMTP
    assert server
    return EmailBackend(
        server.host,
        server.port,
        server.user,
        server.password,
        use_tls=server.scheme == "smtp+tls",
        use_ssl=server.scheme == "smtps",
        timeout=_TIMEOUT,
    )
