"""Making accounts."""

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Q
from django.utils.crypto import get_random_string

from catalog.accounts.roles import Role, set_roles

LEGIBLE_CHARACTERS = "abcdefghjkmnpqrstuvwxyz23456789"


def generate_password() -> str:
    """About 99 bits, in characters that survive being read off a terminal."""
    return get_random_string(20, LEGIBLE_CHARACTERS)


@transaction.atomic
def create_user(name: str, role: Role, password: str, *, email: str = "") -> User:
    """Raises ValidationError if the name is taken or malformed."""
    user = User(username=name, email=email)
    user.set_password(password)
    user.full_clean()
    user.save()
    set_roles(user, [role])
    return user


def create_first_administrator() -> dict[str, str]:
    """If the register has never had an administrator, make one and return its name and password."""
    name = Role.ADMIN.value
    if User.objects.filter(Q(groups__name=name) | Q(username=name)).exists():
        return {}
    password = generate_password()
    create_user(name, Role.ADMIN, password)
    return {name: password}
