from typing import Any

from django.contrib.auth.models import User
from django.core.management import BaseCommand, CommandError, CommandParser

from catalog.accounts import second_factor


class Command(BaseCommand):
    help = "Remove an account's second factor, and log the account out everywhere."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name", help="the account")

    def handle(self, *, name: str, **_options: Any) -> None:
        user = User.objects.filter(username=User.normalize_username(name)).first()
        if user is None:
            raise CommandError(f"There is no account named {name}.")
        if not second_factor.remove(user, by=None):
            raise CommandError(f"The account {name} has no second factor.")
        self.stdout.write(f"Removed the second factor of {user.username}. The password stays as it is.")
