import json
import os
import tempfile
import zipfile
import zlib
from pathlib import Path
from typing import Any, BinaryIO, cast

from django.core.management import BaseCommand, CommandError, CommandParser

from config.runtime.backup.archive import MANIFEST, Table, save

_MAIN_TABLES = {
    "catalog_serial": "serials",
    "issn_block": "blocks",
    "issn_ledgerentry": "ledger entries",
    "issn_application": "applications",
}


class Command(BaseCommand):
    help = "Write the whole register to one file. It may be serving meanwhile."
    needs_migrations = False  # The backup before an upgrade must be one that the release before can restore.

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("path", metavar="FILE", type=Path)
        parser.add_argument(
            "--overwrite", "--force", action="store_true", help="replace a full backup with an empty one"
        )

    def handle(self, *, path: Path, overwrite: bool, **_options: Any) -> None:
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
                if not overwrite and (lost := _lost_by_replacing(target, tables)):
                    raise CommandError(
                        f"{path} holds {lost} and this register has none, so the file was left as it is. "
                        "Check KEYTITLE_DATA and DATABASE_URL, or use --overwrite."
                    )
                Path(file.name).replace(target)
        except OSError as error:
            raise CommandError(f"Cannot write {path}: {error.strerror}.") from error
        serials, entries = tables["catalog_serial"]["rows"], tables["issn_ledgerentry"]["rows"]
        self.stdout.write(f"Saved {serials:,} serials and {entries:,} ledger entries in {path}.")


def _lost_by_replacing(older: Path, tables: dict[str, Table]) -> str | None:
    """What an older backup has and an empty register lacks: a sign that this is the wrong register."""
    if tables["catalog_serial"]["rows"]:
        return None
    try:
        with zipfile.ZipFile(older) as archive:
            held = json.loads(archive.read(MANIFEST))["tables"]
        lost = (
            name for table, name in _MAIN_TABLES.items() if held[table]["rows"] and not tables[table]["rows"]
        )
        return next(lost, None)
    except (FileNotFoundError, zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError):
        return None  # No backup is there.
