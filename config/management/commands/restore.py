from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from config.runtime.backup.archive import BackupError
from config.runtime.backup.restoring import restore
from config.runtime.database import contents
from issn.numbers import blocks


class Command(BaseCommand):
    help = "Fill an empty register from a backup."
    creates_register = True
    needs_upgrade = False  # What it finds is replaced.

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("path", metavar="FILE", type=Path)
        parser.add_argument(
            "--overwrite", "--force", action="store_true", help="replace all that the register holds"
        )
        parser.add_argument(
            "--nothing-lost",
            action="store_true",
            help="the register was not used after the backup, as in a move: skip no ids and hold no letters",
        )

    def handle(self, *, path: Path, overwrite: bool, nothing_lost: bool, **_options: Any) -> None:
        try:
            manifest, report = restore(path, overwrite=overwrite, nothing_lost=nothing_lost)
        except BackupError as error:
            raise CommandError(str(error)) from error
        self.stdout.write(
            f"Restored {manifest['tables']['catalog_serial']['rows']:,} serials as of {manifest['made']}."
        )
        for line in report.kept:
            self.stdout.write(line)
        for line in report.warnings:
            self.stderr.write(f"Warning: {line}")
        if not nothing_lost:
            self._warn_of_later_numbers()
        contents.upgrade()

    def _warn_of_later_numbers(self) -> None:
        following = blocks.next_number()
        self.stderr.write(
            "Warning: ISSNs assigned after the backup must be entered in the ledger before you assign again, "
            "or they will be given twice.\n"
            + (f"The next number would be {following}. " if following else "")
            + "Enter them with: keytitle enter_issns ISSN...  or  keytitle enter_issns --through ISSN"
        )
