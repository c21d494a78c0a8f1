import os
import tempfile
from pathlib import Path
from typing import Any, BinaryIO, cast

from django.core.management import BaseCommand, CommandError, CommandParser

from config.backup.saving import save


class Command(BaseCommand):
    help = "Write the whole register to one file. It may be serving meanwhile."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("path", metavar="FILE", type=Path)

    def handle(self, *, path: Path, **_options: Any) -> None:
        target = path.resolve()
        if target.exists() and not target.is_file():
            raise CommandError(f"{path} is not a file.")
        try:
            # Only its owner may read it, and it replaces an older backup only when it is whole and on disk.
            with tempfile.TemporaryDirectory(prefix=".keytitle-", dir=target.parent) as folder:
                with tempfile.NamedTemporaryFile(dir=folder, delete=False) as file:
                    tables = save(cast(BinaryIO, file))["tables"]
                    file.flush()
                    os.fsync(file.fileno())
                Path(file.name).replace(target)
        except OSError as error:
            raise CommandError(f"Cannot write {path}: {error.strerror}.") from error
        serials, entries = tables["catalog_serial"]["rows"], tables["issn_ledgerentry"]["rows"]
        self.stdout.write(f"Saved {serials:,} serials and {entries:,} ledger entries in {path}.")
