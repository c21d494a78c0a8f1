from typing import Any

from django.contrib.auth.models import User
from django.core.management import BaseCommand, CommandError, CommandParser

from catalog.accounts import identities


class Command(BaseCommand):
    help = "Let an existing account log in through the institution, in place of its password."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name", help="the account")
        what = parser.add_mutually_exclusive_group(required=True)
        what.add_argument(
            "subject", nargs="?", help="the person's identifier at the provider (the claim sub)"
        )
        what.add_argument("--undo", action="store_true", help="remove the link")
        parser.add_argument(
            "--move", action="store_true", help="if the subject has another account, deactivate that one"
        )

    def handle(self, *, name: str, subject: str | None, undo: bool, move: bool, **_options: Any) -> None:
        user = User.objects.filter(username=User.normalize_username(name)).first()
        if user is None:
            raise CommandError(f"There is no account named {name}.")
        try:
            if undo:
                identities.unlink(user)
                self.stdout.write(f"{user} is no longer linked. Give it a password with changepassword.")
                return
            if deactivated := identities.link(user, subject or "", move=move):
                self.stdout.write(f"Deactivated {deactivated}.")
        except identities.LinkError as error:
            raise CommandError(error) from error
        self.stdout.write(
            f"{user} now logs in through the institution, which sets its roles. It has no password."
        )
