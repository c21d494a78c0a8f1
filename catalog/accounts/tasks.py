"""The accounts' background jobs."""

from django.contrib.auth.models import User
from django.utils import translation
from procrastinate import RetryStrategy
from procrastinate.contrib.django import app

from catalog.accounts import reset_mail


@app.task(retry=RetryStrategy(max_attempts=4, wait=60))
def mail_password_links(user_ids: list[int], site: str, language: str) -> None:
    """The links are made here, so that the job queue never holds one."""
    with translation.override(language):
        for user in User.objects.filter(pk__in=user_ids, is_active=True):
            reset_mail.send(user, site)
