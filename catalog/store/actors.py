"""Who makes a change, and with which rights."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass

from django.contrib.auth.base_user import AbstractBaseUser
from django.contrib.auth.models import AnonymousUser, Permission


@dataclass(frozen=True)
class Actor:
    name: str
    user_id: int | None = None
    _: KW_ONLY
    may_add: bool = False
    may_change: bool = False
    may_delete: bool = False
    #: May enter, correct and remove field 2005.
    may_authorise: bool = False

    @classmethod
    def of(cls, user: AbstractBaseUser | AnonymousUser) -> Actor:
        if not user.is_active:
            return cls(user.get_username())
        # Rights come from roles alone. Django would give a superuser every one, field 2005 included.
        granted = set(
            Permission.objects.filter(group__user=user.pk, content_type__app_label="catalog").values_list(
                "codename", flat=True
            )
        )
        return cls(
            user.get_username(),
            user.pk,
            may_add="add_serial" in granted,
            may_change="change_serial" in granted,
            may_delete="delete_serial" in granted,
            may_authorise="change_authorisedissn" in granted,
        )

    @classmethod
    def operator(cls) -> Actor:
        """The command line. The brackets keep the name apart from every account's."""
        return cls("(operator)", may_add=True, may_change=True, may_delete=True, may_authorise=True)
