import sys
from getpass import getpass
from typing import Any

from django.contrib.auth.models import User
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError, CommandParser

from catalog.accounts.roles import Role
from catalog.accounts.users import create_user, generate_password


class Command(BaseCommand):
    help = "Add an account. At a terminal it asks for a password; otherwise it prints one as its last line."
    creates_register = True

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name")
        parser.add_argument("--role", required=True, choices=Role.values)
        parser.add_argument("--email", default="")

    def handle(self, *, name: str, role: str, email: str, **_options: Any) -> None:
        try:
            chosen = _ask_for_password(User(username=name, email=email)) if sys.stdin.isatty() else ""
            password = chosen or generate_password()
            user = create_user(name, Role(role), password, email=email)
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from error
        self.stdout.write(f"Added {user.username} with the role {role}.")
        if not chosen:
            self.stdout.write(f"The password, shown only this once:\n{password}")


def _ask_for_password(user: User) -> str:
    try:
        if password := getpass("Password (leave empty to generate one): "):
            validate_password(password, user)
            if getpass("Password again: ") != password:
                raise CommandError("The passwords differ.")
    except EOFError:
        raise CommandError("No password was given.") from None
    return password
