"""Signal receivers that keep groups and `is_staff` in step with roles, log role changes, and guard passwords.

Being signals, they cover every way of changing an account.
"""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import Any

from allauth.socialaccount.models import SocialAccount
from django.apps import apps
from django.contrib.auth.management import create_permissions
from django.contrib.auth.models import Group, User
from django.core.exceptions import PermissionDenied
from django.core.management import CommandError
from django.db import connection
from django.db.models import Exists, OuterRef
from django.db.models.signals import m2m_changed, post_save, pre_save
from django.dispatch import receiver

from catalog.accounts.models import RoleChange
from catalog.accounts.roles import STAFF_ROLES, sync_groups


def sync_roles_after_migrate(**_signal: Any) -> None:
    if Group._meta.db_table not in connection.introspection.table_names():
        return  # Only some other app was migrated.
    # Django makes permissions app by app, and may not have reached them all yet.
    for app in apps.get_app_configs():
        create_permissions(app, verbosity=0)
    sync_groups()


@receiver(m2m_changed, sender=User.groups.through)
def _staff_follows_role(instance: User | Group, action: str, **_signal: Any) -> None:
    if not action.startswith("post_"):
        return
    users = User.objects.filter(is_superuser=False)
    if isinstance(instance, User):
        users = users.filter(pk=instance.pk)
    users.update(is_staff=Exists(Group.objects.filter(user=OuterRef("pk"), name__in=STAFF_ROLES)))
    if isinstance(instance, User):
        instance.refresh_from_db(fields=["is_staff"])


_Membership = User.groups.through
_changed_by: ContextVar[int | None] = ContextVar("by", default=None)
_by_provider: ContextVar[bool] = ContextVar("by_provider", default=False)


@contextmanager
def _setting(variable: ContextVar[Any], value: object) -> Iterator[None]:
    before = variable.set(value)
    try:
        yield
    finally:
        variable.reset(before)


def role_changes_by(user_id: int | None) -> AbstractContextManager[None]:
    """Changes outside such a block are the operator's."""
    return _setting(_changed_by, user_id)


def role_changes_by_provider() -> AbstractContextManager[None]:
    return _setting(_by_provider, True)


@receiver(m2m_changed, sender=_Membership)
def _log_role_changes(instance: User | Group, action: str, pk_set: set[int] | None, **_signal: Any) -> None:
    # At these moments the rows concerned exist, so only real changes are noted.
    if action not in {"post_add", "pre_remove", "pre_clear"}:
        return
    own, other = ("user", "group") if isinstance(instance, User) else ("group", "user")
    memberships = _Membership.objects.filter(**{own: instance})
    if pk_set is not None:
        memberships = memberships.filter(**{f"{other}__in": pk_set})
    kind = RoleChange.Kind.GIVEN if action == "post_add" else RoleChange.Kind.TAKEN
    RoleChange.objects.bulk_create(
        RoleChange(
            user_id=user_id, kind=kind, role=role, by_id=_changed_by.get(), by_provider=_by_provider.get()
        )
        for user_id, role in memberships.order_by("pk").values_list("user", "group__name")
    )


@receiver(pre_save, sender=User)
def _detect_activation(instance: User, update_fields: frozenset[str] | None, **_signal: Any) -> None:
    if instance.pk and (update_fields is None or "is_active" in update_fields):
        stored = User.objects.filter(pk=instance.pk)
        vars(instance)["is_active_changed"] = stored.exclude(is_active=instance.is_active).exists()


@receiver(post_save, sender=User)
def _log_activation(instance: User, **_signal: Any) -> None:
    if vars(instance).pop("is_active_changed", False):
        kind = RoleChange.Kind.ACTIVATED if instance.is_active else RoleChange.Kind.DEACTIVATED
        RoleChange.objects.create(user=instance, kind=kind, by_id=_changed_by.get())


class PasswordRefusedError(PermissionDenied, CommandError):
    """A 403 on a page, and one line from Django's `changepassword`."""


@receiver(pre_save, sender=User)
def _refuse_password_if_linked(instance: User, update_fields: frozenset[str] | None, **_signal: Any) -> None:
    """With a password, someone whom the institution has shut out could go on logging in."""
    saves_one = instance.has_usable_password() and (update_fields is None or "password" in update_fields)
    if saves_one and instance.pk and SocialAccount.objects.filter(user=instance).exists():
        raise PasswordRefusedError(f"{instance} logs in through the institution. See link_account --undo.")
