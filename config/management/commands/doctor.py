from typing import Any

from django.core.management import BaseCommand, CommandError

from catalog.management.base import one_line
from config.runtime import doctor


class Command(BaseCommand):
    help = "Check the installation, one line a check. Exits with 1 if something needs the operator."
    needs_database = False  # A database that cannot be opened is one of its findings.
    requires_system_checks = []

    def handle(self, **_options: Any) -> None:
        failed = []
        for name, (level, text) in doctor.examine():
            self.stdout.write(f"{level:<4}  {name:<13}  {one_line(text)}")
            self.stdout.flush()
            if level == doctor.Level.FAIL:
                failed.append(name)
        if failed:
            raise CommandError(f"These need you: {', '.join(failed)}.")
