"""Accounts that log in through the institution. Only issuer and subject say whose an account is.

The link is a row of allauth's: the issuer is its ``provider`` and the subject its ``uid``.
"""

import re
from itertools import chain, count

from allauth.socialaccount.models import SocialAccount
from django.conf import settings
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import transaction

from catalog.accounts import oidc, second_factor, signals
from catalog.accounts.models import RoleChange
from catalog.accounts.oidc import LONGEST_SUBJECT, Person, is_subject
from catalog.accounts.roles import Role, set_roles
from catalog.models import sql

_LONGEST_NAME = 60


class LinkError(Exception):
    """Its text is one line for the operator."""


def link_of(user: User) -> SocialAccount | None:
    return None if user.has_usable_password() else SocialAccount.objects.filter(user=user).first()


def _locked_owner(subject: str) -> User | None:
    """The lock makes two first log-ins at once end in one account. Readers and backups don't wait for it."""
    sql.execute(f"LOCK TABLE {SocialAccount._meta.db_table} IN SHARE ROW EXCLUSIVE MODE")
    links = SocialAccount.objects.filter(provider=oidc.provider_settings().issuer, uid=subject)
    return User.objects.filter(pk__in=links.values("user")).first()


def _free_name(wanted: str) -> str:
    name = re.sub(r"[^\w.@+-]+", "-", User.normalize_username(wanted))[:_LONGEST_NAME].strip("-") or "user"
    candidates = chain([name], (f"{name}-{number}" for number in count(2)))
    return next(one for one in candidates if not User.objects.filter(username__iexact=one).exists())


def _note_address(user: User, address: str) -> None:
    try:
        User._meta.get_field("email").clean(address, user)
    except ValidationError:
        return
    if address and address != user.email:
        user.email = address
        user.save(update_fields=["email"])


@transaction.atomic
def account_for(person: Person) -> User | None:
    """The person's account, with the roles that their groups give now. None for a stranger with no role."""
    provider = oidc.provider_settings()
    given = {role for group, role in provider.roles if group in person.groups}
    user = _locked_owner(person.subject)
    if user is None:
        if not given:
            return None
        user = User.objects.create_user(_free_name(person.name))
        SocialAccount.objects.create(user=user, provider=provider.issuer, uid=person.subject)
    if user.is_active:
        with signals.role_changes_by_provider():
            set_roles(user, [role for role in Role if role in given])
        _note_address(user, person.email)
    return user


@transaction.atomic
def link(user: User, subject: str, *, move: bool = False) -> User | None:
    """Ends the account's password, log-ins and earlier link. Returns any that ``move`` deactivated."""
    if settings.KEYTITLE_OIDC is None:
        raise LinkError(
            "The institution's log-in is off. Set the KEYTITLE_OIDC_ variables as for the server."
        )
    if not is_subject(subject):
        raise LinkError(f"A subject has 1 to {LONGEST_SUBJECT} printable characters.")
    if user.is_superuser:
        raise LinkError(f"{user} is a superuser, whose rights the provider could not take away.")
    owner = _locked_owner(subject)
    if owner == user:
        return None
    if owner:
        if not move:
            raise LinkError(f"This subject has the account {owner}. With --move, that one is deactivated.")
        unlink(owner)
        owner.is_active = False
        owner.save(update_fields=["is_active"])
    SocialAccount.objects.filter(user=user).delete()
    SocialAccount.objects.create(user=user, provider=oidc.provider_settings().issuer, uid=subject)
    second_factor.remove(user, by=None)  # Without a password, its owner could never change it.
    _end_log_ins(user, RoleChange.Kind.LINKED)
    return owner


@transaction.atomic
def unlink(user: User) -> None:
    if not SocialAccount.objects.filter(user=user).delete()[0]:
        raise LinkError(f"{user} is not linked.")
    _end_log_ins(user, RoleChange.Kind.UNLINKED)


def _end_log_ins(user: User, kind: RoleChange.Kind) -> None:
    user.set_unusable_password()  # It is random each time, and sessions are tied to it.
    user.save(update_fields=["password"])
    RoleChange.objects.create(user=user, kind=kind)
