"""Keeps groups in step with the role table, and `is_staff` in step with groups."""

from typing import Any

from django.apps import apps
from django.contrib.auth.management import create_permissions
from django.contrib.auth.models import Group, User
from django.db import connection
from django.db.models import Exists, OuterRef
from django.db.models.signals import m2m_changed
from django.dispatch import receiver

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
