"""The four roles. Each is a Django group whose permissions follow from the one table here."""

from collections.abc import Iterable
from fnmatch import fnmatchcase

from django.contrib.auth.models import Group, Permission, User
from django.db import models, transaction
from django.utils.translation import gettext_lazy as _


class Role(models.TextChoices):
    """A role's value is also its group's name."""

    READER = "reader", _("Reader")
    CATALOGUER = "cataloguer", _("Cataloguer")
    ISSN_CENTRE = "issn-centre", _("ISSN centre")
    ADMIN = "admin", _("Administrator")


_CATALOGUING = ("catalog.*_serial", "catalog.view_staff_data")

_PERMISSIONS = {
    Role.READER: ("catalog.view_serial",),
    Role.CATALOGUER: _CATALOGUING,
    Role.ISSN_CENTRE: (*_CATALOGUING, "catalog.*_authorisedissn", "issn.*"),
    Role.ADMIN: (
        *_CATALOGUING,
        "auth.view_user",
        "auth.add_user",
        "auth.change_user",
        "accounts.*",
        "catalog.change_appearance",
        "catalog.*_harvest*",
        "catalog.*_legaltext",
        "catalog.*_srusource",
    ),
}

# The roles that have pages in the admin.
STAFF_ROLES = (Role.ISSN_CENTRE, Role.ADMIN)


@transaction.atomic
def sync_groups() -> None:
    """Give each role's group exactly the permissions in the table."""
    rows = Permission.objects.values_list("content_type__app_label", "codename", "pk")
    known = {f"{app}.{codename}": pk for app, codename, pk in rows}
    for role, patterns in _PERMISSIONS.items():
        group, _created = Group.objects.get_or_create(name=role.value)
        group.permissions.set(
            pk for name, pk in known.items() if any(fnmatchcase(name, pattern) for pattern in patterns)
        )


def roles_of(user: User) -> list[Role]:
    names = {group.name for group in user.groups.all()}
    return [role for role in Role if role.value in names]


def set_roles(user: User, roles: Iterable[Role]) -> None:
    user.groups.set([Group.objects.get(name=role.value) for role in roles])
