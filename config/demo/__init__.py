"""What `serve --demo` puts into its register."""

from django.contrib.auth.models import User

from catalog.accounts.roles import Role, set_roles
from catalog.accounts.users import generate_password
from config.demo.applications import load_applications
from config.demo.samples import load_samples

__all__ = ["load_applications", "load_samples", "reset_accounts"]


def reset_accounts() -> dict[str, str]:
    """Make one account for each role, named after it, and return their new passwords."""
    passwords = {}
    for role in Role:
        user, _created = User.objects.update_or_create(username=role.value, defaults={"is_active": True})
        passwords[user.username] = generate_password()
        user.set_password(passwords[user.username])
        user.save()
        set_roles(user, [role])
    return passwords
