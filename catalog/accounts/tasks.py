"""The job that mails password links. They bypass the outbox, where the centre's staff could read them."""

import logging

from django.contrib.auth.models import User
from django.contrib.auth.tokens import default_token_generator
from django.urls import reverse
from django.utils import translation
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import get_language, gettext
from procrastinate import RetryStrategy
from procrastinate.contrib.django import app

from catalog import mail


@app.task(retry=RetryStrategy(max_attempts=4, wait=60))
def mail_password_links(user_ids: list[int], site: str, language: str) -> None:
    """The links are made here, so that the job queue never holds one."""
    with translation.override(language):
        for user in User.objects.filter(pk__in=user_ids, is_active=True):
            _send_link(user, site)


_logger = logging.getLogger(__name__)


def _send_link(user: User, site: str) -> None:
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
