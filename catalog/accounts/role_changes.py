"""Writing the record of role changes. Signals do it, so no way of changing an account goes round it."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from django.contrib.auth.models import Group, User
from django.db.models.signals import m2m_changed, post_save, pre_save
from django.dispatch import receiver

from catalog.accounts.models import RoleChange

_Membership = User.groups.through
_by: ContextVar[int | None] = ContextVar("by", default=None)


@contextmanager
def made_by(user_id: int | None) -> Iterator[None]:
    """Changes outside such a block are the operator's."""
    before = _by.set(user_id)
    try:
        yield
    finally:
        _by.reset(before)


@receiver(m2m_changed, sender=_Membership)
def _note_roles(instance: User | Group, action: str, pk_set: set[int] | None, **_signal: Any) -> None:
    # At these moments the rows concerned exist, so only real changes are noted.
    if action not in {"post_add", "pre_remove", "pre_clear"}:
        return
    own, other = ("user", "group") if isinstance(instance, User) else ("group", "user")
    memberships = _Membership.objects.filter(**{own: instance})
    if pk_set is not None:
        memberships = memberships.filter(**{f"{other}__in": pk_set})
    kind = RoleChange.Kind.GIVEN if action == "post_add" else RoleChange.Kind.TAKEN
    RoleChange.objects.bulk_create(
        RoleChange(user_id=user_id, kind=kind, role=role, by_id=_by.get())
        for user_id, role in memberships.order_by("pk").values_list("user", "group__name")
    )


@receiver(pre_save, sender=User)
def _compare_activity(instance: User, update_fields: frozenset[str] | None, **_signal: Any) -> None:
    if instance.pk and (update_fields is None or "is_active" in update_fields):
        stored = User.objects.filter(pk=instance.pk)
        vars(instance)["activity_changes"] = stored.exclude(is_active=instance.is_active).exists()


@receiver(post_save, sender=User)
def _note_activity(instance: User, **_signal: Any) -> None:
    if vars(instance).pop("activity_changes", False):
        kind = RoleChange.Kind.ACTIVATED if instance.is_active else RoleChange.Kind.DEACTIVATED
        RoleChange.objects.create(user=instance, kind=kind, by_id=_by.get())
