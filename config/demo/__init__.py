"""What `serve --demo` puts into its register."""

from django.conf import settings
from django.contrib.auth.models import User
from django.http import HttpRequest

from catalog.accounts.roles import Role, set_roles
from catalog.accounts.users import generate_password
from config.demo.samples import load_applications, load_samples
from config.demo.working_day import load_working_day

__all__ = ["load_applications", "load_samples", "load_working_day", "reset_accounts", "template_context"]


def template_context(request: HttpRequest) -> dict[str, bool]:
    return {"demo": settings.KEYTITLE_DEMO}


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
