"""Shows the contact data and evidence whose retention period has passed, and erases them on request."""

from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser

from issn import retention

_MOST_DAYS = 36_500


class Command(BaseCommand):
    help = "Show the contact data and evidence that the retention period would erase now."

    def add_arguments(self, parser: CommandParser) -> None:
        choice = parser.add_mutually_exclusive_group()
        choice.add_argument("--days", type=int, help="try this period in place of KEYTITLE_RETENTION_DAYS")
        choice.add_argument("--erase", action="store_true", help="erase now, as the daily job does")

    def handle(self, *, days: int | None, erase: bool, **_options: Any) -> None:
        if days is None and not (days := settings.KEYTITLE_RETENTION_DAYS):
            raise CommandError("KEYTITLE_RETENTION_DAYS is not set, so nothing is erased. Try --days 730.")
        if not 1 <= days <= _MOST_DAYS:
            raise CommandError(f"--days must be a whole number from 1 to {_MOST_DAYS}.")
        found = retention.erase(days) if erase else retention.due(days)
        self.stdout.write(f"{'Erased' if erase else 'Would be erased'}, with a period of {days:,} days:")
        for name, ids in found.items():
            listed = f" (ids {', '.join(map(str, ids))})" if ids else ""
            self.stdout.write(f"{name}: {len(ids):,}{listed}")
