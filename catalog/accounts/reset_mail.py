"""The mail with a password link. It stays out of the outbox, where the centre's staff could read it."""

import logging

from django.contrib.auth.models import User
from django.contrib.auth.tokens import default_token_generator
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import get_language, gettext

from catalog import mail

_logger = logging.getLogger(__name__)


def send(user: User, site: str) -> None:
    arguments = [urlsafe_base64_encode(str(user.pk).encode()), default_token_generator.make_token(user)]
    paragraphs = [
        gettext("Open this link within an hour to choose a new password for the account %(name)s:")
        % {"name": user.username},
        site + reverse("password_reset_confirm", args=arguments),
        gettext("If you did not ask for it, ignore this mail. Your password stays as it is."),
    ]
    subject, language = gettext("A new password for Keytitle"), get_language() or "en"
    try:
        mail.send(mail.Mail("Keytitle", user.email, subject, "\n\n".join(paragraphs), language))
    except mail.RefusedError as error:
        # Any other failure makes the job try again.
        _logger.warning("The password link for the account %s was refused: %s", user.pk, error)
