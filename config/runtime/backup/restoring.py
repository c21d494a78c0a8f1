"""Restoring a backup, in one transaction: if anything fails, the register stays as it was."""

import json
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from django.contrib.auth.models import User
from django.contrib.contenttypes.models import ContentType
from django.contrib.sessions.models import Session
from django.core.management import call_command
from django.db import DataError, IntegrityError, ProgrammingError, connection
from django.db.backends.utils import CursorWrapper
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder

from catalog import store
from catalog.accounts.roles import Role
from catalog.models import Serial
from config.models import Heartbeat
from config.runtime import heartbeat
from config.runtime.backup import runs
from config.runtime.backup.archive import (
    APPS,
    DAMAGE,
    FORMAT,
    MANIFEST,
    BackupError,
    Manifest,
    all_tables,
    copy_statement,
    saved_tables,
)
from config.runtime.backup.carry_over import ReplacedRegister, Report
from config.runtime.database.session import setup_lock
from issn.models import Application, Block, LedgerEntry

_BLOCK = 1 << 20


class Restored(NamedTuple):
    manifest: Manifest
    report: Report


@contextmanager
def _opened(path: Path) -> Iterator[tuple[zipfile.ZipFile, Manifest]]:
    try:
        with zipfile.ZipFile(path) as archive:
            manifest = json.loads(archive.read(MANIFEST))
            known = MigrationExecutor(connection).loader.graph.nodes
            if manifest["format"] > FORMAT or any(tuple(key) not in known for key in manifest["migrations"]):
                raise BackupError(
                    f"{path} was made by a later Keytitle ({manifest['keytitle']}). Upgrade first."
                )
            yield archive, manifest
    except OSError as error:
        raise BackupError(f"Cannot read {path}: {error.strerror or error}.") from error
    except DAMAGE as error:
        raise BackupError(f"{path} is not a Keytitle backup, or is cut off or damaged.") from error
    except (DataError, IntegrityError, ProgrammingError) as error:
        raise BackupError(f"{path} cannot be restored: {str(error).splitlines()[0]}") from error


def _refuse_if_in_use(names: list[str]) -> None:
    if names:
        raise BackupError(f"This register is in use: {'; '.join(names)}. Stop all servers and workers first.")


def _refuse_to_overwrite() -> None:
    kinds = {
        "serials": Serial._base_manager.all(),
        "blocks": Block.objects.all(),
        "ledger entries": LedgerEntry.objects.all(),
        "applications": Application.objects.all(),
        # `serve` makes this account in every new register. Until it is used, nothing is lost with it.
        "accounts": User.objects.exclude(username=Role.ADMIN, last_login=None, api_tokens=None),
    }
    if held := [name for name, rows in kinds.items() if rows.exists()]:
        raise BackupError(
            f"This register is not empty: it has {', '.join(held)}. Use --overwrite to replace them."
        )


def _quoted_tables() -> str:
    return ", ".join(map(connection.ops.quote_name, all_tables()))


def _rebuild_tables(cursor: CursorWrapper, manifest: Manifest) -> None:
    cursor.execute(f"DROP TABLE {_quoted_tables()} CASCADE")
    MigrationRecorder(connection).migration_qs.filter(app__in=APPS).delete()
    executor = MigrationExecutor(connection)
    applied = {(app, name) for app, name in manifest["migrations"]}
    executor.migrate(
        sorted(
            key
            for key in applied
            if not any(child in applied for child in executor.loader.graph.node_map[key].children)
        )
    )
    cursor.execute(f"TRUNCATE {_quoted_tables()}")


def _load(cursor: CursorWrapper, archive: zipfile.ZipFile, manifest: Manifest) -> None:
    # A migration that adds a reference has it checked at once for the rest of the transaction.
    cursor.execute("SET CONSTRAINTS ALL DEFERRED")
    for table in all_tables():
        if saved := manifest["tables"].get(table):
            with (
                archive.open(f"{table}.copy") as member,
                connection.wrap_database_errors,
                cursor.copy(copy_statement(table, saved["columns"], "FROM STDIN")) as copy,
            ):
                while block := member.read(_BLOCK):
                    copy.write(block)
        if last := manifest["sequences"].get(table):
            cursor.execute("SELECT setval(pg_get_serial_sequence(%s, 'id'), %s)", [table, last])


def _check_rows(cursor: CursorWrapper, path: Path, manifest: Manifest) -> None:
    if mismatched := sorted(manifest["tables"].keys() ^ set(saved_tables())):
        raise BackupError(f"{path} is damaged: its manifest is wrong about the table {mismatched[0]}.")
    for table, saved in manifest["tables"].items():
        cursor.execute(f"SELECT count(*) FROM {connection.ops.quote_name(table)}")
        if (found := cursor.fetchone()[0]) != saved["rows"]:
            raise BackupError(
                f"{path} is damaged: {table} has {found} rows, but its manifest says {saved['rows']}."
            )


def restore(path: Path, *, overwrite: bool = False, nothing_lost: bool = False) -> Restored:
    """With ``nothing_lost``, the operator vouches that the backup's register has not been used since."""
    with _opened(path) as (archive, manifest):
        _refuse_if_in_use(heartbeat.running())
        with setup_lock(), store.writing(), connection.cursor() as cursor:
            # These have started in between. One that starts from now on waits for the setup lock.
            _refuse_if_in_use(list(Heartbeat.objects.values_list("name", flat=True)))
            # Tokens, accounts and letters are changed without the write lock.
            cursor.execute(f"LOCK TABLE {_quoted_tables()}")
            if not overwrite:
                _refuse_to_overwrite()
            replaced = ReplacedRegister()
            _rebuild_tables(cursor, manifest)
            _load(cursor, archive, manifest)
            _check_rows(cursor, path, manifest)
            # Migrations cannot alter a table whose references are still to be checked.
            connection.check_constraints()
            ContentType.objects.clear_cache()
            call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
            # A session names its user by an id, which may now be someone else's.
            Session.objects.all().delete()
            cursor.execute(f"ANALYZE {_quoted_tables()}")
            report = replaced.carry_forward(manifest, nothing_lost=nothing_lost)
            if runs.forget():
                report.kept.append("The replaced register's scheduled backups stay until you delete them.")
            return Restored(manifest, report)
