from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from catalog.accounts import tokens
from catalog.accounts.models import ApiToken


class Command(BaseCommand):
    help = "Revoke an API token, or all those of an account."

    def add_arguments(self, parser: CommandParser) -> None:
        which = parser.add_mutually_exclusive_group(required=True)
        which.add_argument("token", nargs="?", help="the token, or its prefix as the admin lists it")
        which.add_argument("--user", metavar="NAME")

    def handle(self, *, token: str | None, user: str | None, **_options: Any) -> None:
        if token:
            found = ApiToken.objects.filter(prefix=token[: tokens.PREFIX_LENGTH])
        else:
            found = ApiToken.objects.filter(user__username=user)
        if not found:
            raise CommandError("There is no such token.")
        for each in found:
            tokens.revoke(each)
            self.stdout.write(f"Revoked {each}.")
