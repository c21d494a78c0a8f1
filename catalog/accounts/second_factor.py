"""The second factor of a local account: an authenticator app (TOTP, RFC 6238) and recovery codes."""

import hashlib
import re
import secrets
from base64 import b32decode, b32encode
from datetime import timedelta

from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP
from django.conf import settings
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.crypto import constant_time_compare, get_random_string
from django.utils.translation import gettext_lazy as _

from catalog.accounts import encryption
from catalog.accounts.models import RoleChange, SecondFactor
from catalog.accounts.roles import STAFF_ROLES
from catalog.accounts.users import LEGIBLE_CHARACTERS

_PURPOSE = "second factor"
_STEP_SECONDS = 30
_DIGITS = 6
_RECOVERY_CODES = 10

_REFUSALS = {
    "wrong": _("This code is wrong or has been used already."),
    "locked": _("Too many wrong codes. Wait a quarter of an hour, or enter a recovery code."),
    "unreadable": _(
        "Your app’s codes cannot be checked, because this register’s secret key has changed. "
        "Enter a recovery code, or ask an administrator to remove your second factor."
    ),
}


def factor_of(user: User) -> SecondFactor | None:
    return SecondFactor.objects.filter(user=user).first()


def is_required(user: User) -> bool:
    """An account without a password logs in at its institution, which sees to a second factor."""
    return (
        settings.KEYTITLE_REQUIRE_SECOND_FACTOR
        and user.has_usable_password()
        and (user.is_superuser or user.is_staff or user.groups.filter(name__in=STAFF_ROLES).exists())
    )


def new_key() -> str:
    """In Base32, as apps want it."""
    return b32encode(secrets.token_bytes(20)).decode()


def key_of(factor: SecondFactor) -> str | None:
    """None if the register's secret key has changed."""
    return encryption.decrypt(factor.encrypted_key, _PURPOSE)


def _totp(key: str) -> TOTP:
    return TOTP(b32decode(key), _DIGITS, SHA1(), _STEP_SECONDS)  # Many apps can do nothing else.


def app_link(key: str, label: str) -> str:
    return _totp(key).get_provisioning_uri(label, "Keytitle")


def _plain(code: str) -> str:
    return re.sub(r"[\s-]", "", code).lower()


def step_of(key: str, code: str) -> int | None:
    """The time step that has this code. The app's clock may be one step off."""
    now = int(timezone.now().timestamp()) // _STEP_SECONDS
    for step in (now + 1, now, now - 1):
        if constant_time_compare(_totp(key).generate(step * _STEP_SECONDS), _plain(code)):
            return step
    return None


def _digest(recovery_code: str) -> str:
    # A code has 79 random bits, so a fast hash is enough. It has no key, so that it outlives the secret key.
    return hashlib.sha256(_plain(recovery_code).encode(errors="replace")).hexdigest()


def renew_recovery_codes(factor: SecondFactor) -> list[str]:
    """The new codes, which cannot be recovered later."""
    codes = [
        "-".join(get_random_string(4, LEGIBLE_CHARACTERS) for _group in range(4))
        for _code in range(_RECOVERY_CODES)
    ]
    SecondFactor.objects.filter(pk=factor.pk).update(recovery_digests=[_digest(code) for code in codes])
    return codes


@transaction.atomic
def set_up(
    user: User, key: str, step: int, *, replacing: SecondFactor | None = None
) -> tuple[SecondFactor, list[str]] | None:
    """The factor and its recovery codes. None if another request has changed the factor in the meantime."""
    User.objects.select_for_update(no_key=True).get(pk=user.pk)
    if factor_of(user) != replacing:
        return None
    SecondFactor.objects.filter(user=user).delete()
    factor = SecondFactor.objects.create(
        user=user, encrypted_key=encryption.encrypt(key, _PURPOSE), last_step=step
    )
    RoleChange.objects.create(user=user, kind=RoleChange.Kind.FACTOR_SET_UP, by=user)
    return factor, renew_recovery_codes(factor)


@transaction.atomic
def remove(user: User, *, by: User | None) -> bool:
    """Whether there was one."""
    removed, _kinds = SecondFactor.objects.filter(user=user).delete()
    if removed:
        RoleChange.objects.create(user=user, kind=RoleChange.Kind.FACTOR_REMOVED, by=by)
    return bool(removed)


def spend_code(user: User, code: str) -> SecondFactor:
    """Uses up an app's code or a recovery code, or raises ValidationError.

    Call it outside a transaction, whose rollback would forget a wrong code.
    """
    with transaction.atomic():
        # Under the lock, simultaneous requests can neither share a code nor get past the limit.
        factor = SecondFactor.objects.select_for_update().filter(user=user).first()
        refusal = _spend(factor, code) if factor else "wrong"
        if factor:
            factor.save()
    if refusal or not factor:
        raise ValidationError(_REFUSALS[refusal], code=refusal)
    return factor


def _spend(factor: SecondFactor, code: str) -> str:
    """The reason to refuse the code, if there is one.

    The limit is that for passwords, but counts for the account: whoever gets here has the password or the
    mailbox, and must gain nothing from more addresses. Recovery codes cannot be guessed, so they pass it.
    """
    now = timezone.now()
    if factor.failed_at and now - factor.failed_at >= timedelta(hours=settings.AXES_COOLOFF_TIME):
        factor.failures = 0
    if _digest(code) in factor.recovery_digests:
        factor.recovery_digests.remove(_digest(code))
    elif (key := key_of(factor)) is None:
        return "unreadable"
    elif factor.failures >= settings.AXES_FAILURE_LIMIT:
        return "locked"
    elif (step := step_of(key, code)) and step > factor.last_step:
        factor.last_step = step
    else:
        factor.failures, factor.failed_at = factor.failures + 1, now
        return "locked" if factor.failures >= settings.AXES_FAILURE_LIMIT else "wrong"
    factor.failures = 0
    return ""
