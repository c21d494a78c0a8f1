"""Issuing, checking and revoking API tokens."""

import hashlib
from contextlib import suppress
from datetime import datetime, timedelta

from django.contrib.auth.models import User
from django.db import DatabaseError
from django.utils import timezone
from django.utils.crypto import get_random_string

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
