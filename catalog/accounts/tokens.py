"""Issuing, checking and revoking API tokens, and keeping a form that is sent twice from issuing two."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta

from django.contrib import messages
from django.contrib.auth.models import User
from django.contrib.sessions.models import Session
from django.db import DatabaseError, transaction
from django.http import HttpRequest
from django.utils import timezone
from django.utils.crypto import get_random_string, salted_hmac
from django.utils.translation import gettext

from catalog.accounts.models import ApiToken

PREFIX_LENGTH = 11

# Noting every use would turn each read into a write.
_LAST_USED_PRECISION = timedelta(minutes=1)


def issue(
    user: User, name: str = "", *, read_only: bool = False, expires_at: datetime | None = None
) -> tuple[ApiToken, str]:
    """Return the new token and its secret, which cannot be recovered later."""
    token = ApiToken(user=user, name=name, read_only=read_only, expires_at=expires_at)
    return token, save_with_new_secret(token)


def save_with_new_secret(token: ApiToken) -> str:
    secret = f"kt_{get_random_string(48)}"
    token.prefix, token.digest = secret[:PREFIX_LENGTH], _digest(secret)
    token.full_clean()
    token.save()
    return secret


def authenticate(secret: str) -> ApiToken | None:
    """The token with its user, or None if it is unknown, revoked or expired, or its user is inactive."""
    token = ApiToken.objects.select_related("user").filter(digest=_digest(secret)).first()
    if token is None or not token.is_usable:
        return None
    now = timezone.now()
    if token.last_used_at is None or now - token.last_used_at > _LAST_USED_PRECISION:
        token.last_used_at = now
        with suppress(DatabaseError):  # A full disk or a read-only database must not stop a reader.
            token.save(update_fields=["last_used_at"])
    return token


def revoke(token: ApiToken) -> None:
    if token.revoked_at is None:
        token.revoked_at = timezone.now()
        token.save(update_fields=["revoked_at"])


def _digest(secret: str) -> str:
    # The secret is long and random, so a fast unsalted hash is enough.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


_SESSION_KEY = "token_forms"
_MAX_REMEMBERED_FORMS = 20


@contextmanager
def issuing_token(request: HttpRequest) -> Iterator[bool]:
    """Yields whether this very form has yet to make a token. If it has made one, the user is told.

    Requests of one session are serialised here, so that a double click makes one token too.
    """
    with transaction.atomic():
        # The request's own copy of the session was read before it got the lock.
        stored = Session.objects.select_for_update().filter(pk=request.session.session_key).first()
        known = stored.get_decoded().get(_SESSION_KEY, []) if stored else []
        request.session[_SESSION_KEY] = known
        is_new = _fingerprint(request) not in known
        if not is_new:
            messages.info(request, gettext("This token was already created. It cannot be shown again."))
        yield is_new


def note_token_issued(request: HttpRequest) -> None:
    """Call it inside ``issuing_token``."""
    known = [*request.session[_SESSION_KEY], _fingerprint(request)]
    request.session[_SESSION_KEY] = known[-_MAX_REMEMBERED_FORMS:]
    request.session.save()


def _fingerprint(request: HttpRequest) -> str:
    # Each rendering masks the CSRF token anew, so a fresh form with the same answers differs.
    return salted_hmac(__name__, request.POST.urlencode()).hexdigest()
