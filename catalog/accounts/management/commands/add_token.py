from datetime import timedelta
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError, CommandParser
from django.utils import timezone

from catalog.accounts import tokens

_MOST_DAYS = 36_500


class Command(BaseCommand):
    help = "Issue an API token for an account, and print it as the last line."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name", help="the account")
        parser.add_argument("--label", default="", help="what the token is used for")
        parser.add_argument("--read-only", action="store_true")
        parser.add_argument("--days", type=int, help="let it expire after this many days")

    def handle(self, *, name: str, label: str, read_only: bool, days: int | None, **_options: Any) -> None:
        if days is not None and not 1 <= days <= _MOST_DAYS:
            raise CommandError(f"--days must be between 1 and {_MOST_DAYS}.")
        user = User.objects.filter(username=User.normalize_username(name), is_active=True).first()
        if user is None:
            raise CommandError(f"There is no active account named {name}. Add one with add_user.")
        expires_at = timezone.now() + timedelta(days=days) if days else None
        try:
            token, secret = tokens.issue(user, label, read_only=read_only, expires_at=expires_at)
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from error
        self.stdout.write(f"Token {token} for {user.username}, shown only this once:\n{secret}")
