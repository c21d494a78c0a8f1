"""Moves the embedded database to a newer major version of PostgreSQL. For the schema, see ``migrate``."""

from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser

from config.runtime.database.embedded import EmbeddedDatabase
from config.runtime.database.programs import MAJOR_VERSION


class Command(BaseCommand):
    help = f"Move a data folder of an earlier PostgreSQL to PostgreSQL {MAJOR_VERSION}."
    needs_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--programs", metavar="FOLDER", type=Path, help="where the earlier version's `postgres` is"
        )

    def handle(self, *, programs: Path | None, **_options: Any) -> None:
        if not settings.KEYTITLE_EMBEDDED_DATABASE:
            raise CommandError("DATABASE_URL is set. This command is for the embedded database only.")
        kept = EmbeddedDatabase(settings.KEYTITLE_DATA).upgrade(programs)
        self.stdout.write(f"The register in {settings.KEYTITLE_DATA} is on PostgreSQL {MAJOR_VERSION}.")
        if kept:
            self.stdout.write(f"The earlier database is kept in {kept}. Delete it after the next backup.")
