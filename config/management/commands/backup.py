import json
import tempfile
import zipfile
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser
from django.utils import timezone

from config.runtime.backup import archive, runs, schedule
from config.runtime.backup.archive import BackupError, Table
from config.runtime.database.session import pending_migrations


class Command(BaseCommand):
    help = "Write the whole register to one file, and check it. The register may be serving meanwhile."
    needs_migrations = False  # The backup before an upgrade must be one that the release before can restore.

    def add_arguments(self, parser: CommandParser) -> None:
        where = parser.add_mutually_exclusive_group(required=True)
        where.add_argument("path", metavar="FILE", type=Path, nargs="?")
        where.add_argument(
            "--scheduled", action="store_true", help="make the schedule's next backup now, in its folder"
        )
        parser.add_argument(
            "--overwrite", "--force", action="store_true", help="replace a full backup with an empty one"
        )

    def handle(self, *, path: Path | None, overwrite: bool, **_options: Any) -> None:
        try:
            self.stdout.write(_to_file(path, overwrite=overwrite) if path else _scheduled())
        except BackupError as error:
            raise CommandError(str(error)) from error


def _scheduled() -> str:
    if pending_migrations():
        raise BackupError("The register is not migrated yet. Name a file: keytitle backup FILE")
    run = schedule.run_now()
    if run.error:
        raise BackupError(run.error)
    return _saved(run.counts["catalog_serial"], run.counts["issn_ledgerentry"], run.path)


def _to_file(path: Path, *, overwrite: bool) -> str:
    target, started = path.resolve(), timezone.now()
    if target.exists() and not target.is_file():
        raise BackupError(f"{path} is not a file.")
    try:
        with tempfile.TemporaryDirectory(prefix=".keytitle-", dir=target.parent) as folder:
            draft = Path(folder, "backup.part")
            tables = archive.write_checked(draft)["tables"]
            if not overwrite and (lost := _lost_by_replacing(target, tables)):
                raise BackupError(
                    f"{path} holds {lost} and this register has none, so the file was left as it is. "
                    "Check KEYTITLE_DATA and DATABASE_URL, or use --overwrite."
                )
            archive.put_in_place(draft, target)
    except OSError as error:
        raise BackupError(f"Cannot write {path}: {error.strerror}.") from error
    runs.record_by_command(target, started)
    return _saved(tables["catalog_serial"]["rows"], tables["issn_ledgerentry"]["rows"], path)


def _saved(serials: int, entries: int, path: Path | str) -> str:
    return f"Saved {serials:,} serials and {entries:,} ledger entries in {path}."


def _lost_by_replacing(older: Path, tables: dict[str, Table]) -> str | None:
    """What an older backup has and an empty register lacks: a sign that this is the wrong register."""
    if tables["catalog_serial"]["rows"]:
        return None
    try:
        with zipfile.ZipFile(older) as file:
            held = json.loads(file.read(archive.MANIFEST))["tables"]
        lost = (
            name
            for table, name in archive.MAIN_TABLES.items()
            if held[table]["rows"] and not tables[table]["rows"]
        )
        return next(lost, None)
    except (FileNotFoundError, *archive.DAMAGE, TypeError, ValueError):
        return None  # No backup is there.
