"""Issuing, checking and revoking API tokens, and keeping a form that is sent twice from issuing two."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime

from django.contrib import messages
from django.contrib.auth.models import User
from django.contrib.sessions.models import Session
from django.db import DatabaseError, transaction
from django.http import HttpRequest
from django.utils import timezone
from django.utils.crypto import get_random_string, salted_hmac
from django.utils.translation import gettext

from catalog.accounts.models import ApiToken
from catalog.models import sql
from catalog.models.prepared import PreparedStatement

PREFIX_LENGTH = 11
#: Its app, its code name and its model.
Permission = tuple[str, str, str]

# Noting every use would turn each read into a write, so it is due once a minute.
_USABLE = f"""
    SELECT token.id, coalesce(token.last_used_at < statement_timestamp() - interval '1 minute', true), {{}}
    FROM {ApiToken._meta.db_table} token JOIN auth_user account ON account.id = token.user_id
    WHERE token.digest = $1 AND token.revoked_at IS NULL AND account.is_active
        AND coalesce(token.expires_at > statement_timestamp(), true)
"""
# What ``User.has_perm`` says, in one query in place of two. Arrays start faster than joins do.
_HAS_PERMISSION = """
    account.is_superuser OR (
        SELECT permission.id FROM auth_permission permission
        WHERE codename = $3
            AND content_type_id = (SELECT id FROM django_content_type WHERE app_label = $2 AND model = $4)
    ) = ANY(ARRAY(
        SELECT permission_id FROM auth_group_permissions
        WHERE group_id = ANY(ARRAY(SELECT group_id FROM auth_user_groups WHERE user_id = account.id))
        UNION ALL SELECT permission_id FROM auth_user_user_permissions WHERE user_id = account.id
    ))
"""
_TOKEN = PreparedStatement(_USABLE.format("true"))
_TOKEN_AND_PERMISSION = PreparedStatement(_USABLE.format(_HAS_PERMISSION))
# A usable token gives at least one row, if only of NULLs.
_GUARDED = """
    SELECT found.* FROM ({}) usable (id, is_due, verdict) LEFT JOIN ({}) found ON true
    WHERE verdict AND NOT is_due
"""
# It waits for nobody: whoever has the row is noting the same use, or revoking the token.
_NOTE_USE = f"""
    UPDATE {ApiToken._meta.db_table} SET last_used_at = statement_timestamp()
    WHERE id = (SELECT id FROM {ApiToken._meta.db_table} WHERE id = %s FOR NO KEY UPDATE SKIP LOCKED)
"""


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


def _use(statement: PreparedStatement, secret: str, *parameters: str) -> tuple[int, bool] | None:
    """The token's id and what the statement asks. None unless the token is usable. Nothing is cached."""
    for pk, is_due, verdict in statement.raw_rows(_digest(secret), *parameters):
        if is_due == b"t":
            with suppress(DatabaseError):  # A full disk or a read-only database must not stop a reader.
                sql.execute(_NOTE_USE, [int(pk)])
        return int(pk), verdict == b"t"
    return None


def authenticate(secret: str) -> ApiToken | None:
    """The token with its user, or None if it is unknown, revoked or expired, or its user is inactive."""
    found = _use(_TOKEN, secret)
    return ApiToken.objects.select_related("user").filter(pk=found[0]).first() if found else None


def permits(secret: str, permission: Permission | None) -> bool | None:
    """Whether the token's user has the permission, if one is named. None where ``authenticate`` gives None.

    This loads no model, so it is much faster.
    """
    found = _use(_TOKEN_AND_PERMISSION, secret, *permission) if permission else _use(_TOKEN, secret)
    return found[1] if found else None


class GuardedStatement:
    """Checks a token and runs a query in one round trip. The query has ``{}`` for its one parameter."""

    def __init__(self, query: str) -> None:
        self._with_token = PreparedStatement(_GUARDED.format(_USABLE.format("true"), query.format("$2")))
        self._with_permission = PreparedStatement(
            _GUARDED.format(_USABLE.format(_HAS_PERMISSION), query.format("$5"))
        )

    def raw_rows(
        self, secret: str, permission: Permission | None, parameter: str
    ) -> list[list[bytes]] | None:
        """None if the token is refused or its use has to be noted. Then ask ``permits``."""
        statement = self._with_permission if permission else self._with_token
        rows = statement.raw_rows(_digest(secret), *(permission or ()), parameter)
        return [row for row in rows if any(row)] if rows else None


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
