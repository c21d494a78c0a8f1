"""The backup file's layout, and writing and checking one while the register is in use."""

import errno
import json
import os
import zipfile
import zlib
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import BinaryIO, TypedDict

from django.db import connection, transaction
from django.db.backends.utils import CursorWrapper
from django.db.migrations.recorder import MigrationRecorder

from catalog.models import sql

FORMAT = 1
MANIFEST = "keytitle-backup.json"
#: Sessions, lock-outs and the job queue belong to the running installation. Waiting letters are found again.
APPS = ("account", "accounts", "admin", "auth", "catalog", "contenttypes", "issn", "socialaccount")
#: An upload cannot go on without its job.
_NOT_SAVED = "catalog_upload"
MAIN_TABLES = {
    "catalog_serial": "serials",
    "issn_block": "blocks",
    "issn_ledgerentry": "ledger entries",
    "issn_application": "applications",
}
#: What reading a file raises that is cut off, damaged or no backup.
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, json.JSONDecodeError)


class BackupError(Exception):
    """Its text is one line for the operator."""


class Table(TypedDict):
    columns: list[str]
    rows: int


class Manifest(TypedDict):
    format: int
    keytitle: str
    made: str
    #: Each an app and a name. A later release builds the tables as they were, and migrates from there.
    migrations: list[list[str]]
    tables: dict[str, Table]
    #: The last value of each table's ids, so that none is used twice.
    sequences: dict[str, int]


def all_tables() -> list[str]:
    prefixes = (*(f"{app}_" for app in APPS), "django_admin_log", "django_content_type")
    return [table for table in connection.introspection.table_names() if table.startswith(prefixes)]


def saved_tables() -> list[str]:
    return [table for table in all_tables() if not table.startswith(_NOT_SAVED)]


def last_ids(tables: list[str]) -> dict[str, int]:
    """For those of the tables that have given out an id."""
    found = {}
    with connection.cursor() as cursor:
        for table in tables:
            for sequence in connection.introspection.get_sequences(cursor, table):
                name = connection.ops.quote_name(sequence["name"])
                if (last := sql.value(f"SELECT last_value FROM {name} WHERE is_called")) is not None:
                    found[table] = last
    return found


def copy_statement(table: str, columns: list[str], direction: str) -> str:
    quote = connection.ops.quote_name
    return f"COPY {quote(table)} ({', '.join(map(quote, columns))}) {direction}"


_BLOCK = 1 << 20


def _save_table(
    cursor: CursorWrapper, archive: zipfile.ZipFile, table: str, before_block: Callable[[], None]
) -> Table:
    columns = [column.name for column in connection.introspection.get_table_description(cursor, table)]
    rows, block = 0, bytearray()
    with (
        archive.open(f"{table}.copy", "w", force_zip64=True) as member,
        connection.wrap_database_errors,
        cursor.copy(copy_statement(table, columns, "TO STDOUT")) as copy,
    ):
        for row in copy:
            rows += 1
            block += row
            if len(block) > _BLOCK:
                before_block()
                member.write(block)
                block.clear()
        before_block()
        member.write(block)
    return {"columns": columns, "rows": rows}


def save(file: BinaryIO, before_block: Callable[[], None] = lambda: None) -> Manifest:
    """All tables as they were at one moment. No writer has to wait."""
    with (
        transaction.atomic(),
        connection.cursor() as cursor,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        cursor.execute("SELECT now()")
        made, tables = cursor.fetchone()[0], saved_tables()
        applied = MigrationRecorder(connection).applied_migrations()
        manifest: Manifest = {
            "format": FORMAT,
            "keytitle": version("keytitle"),
            "made": made.isoformat(timespec="seconds"),
            "migrations": sorted([app, name] for app, name in applied if app in APPS),
            "tables": {table: _save_table(cursor, archive, table, before_block) for table in tables},
            "sequences": last_ids(tables),
        }
        archive.writestr(MANIFEST, json.dumps(manifest, indent=1))
    return manifest


def check(path: Path, manifest: Manifest) -> None:
    """Unpacks every table, which compares its checksum, and counts its rows."""
    try:
        with zipfile.ZipFile(path) as archive:
            if json.loads(archive.read(MANIFEST)) != manifest:
                raise BackupError("The backup was read back with another manifest. Check the disk.")
            for table, saved in manifest["tables"].items():
                rows = 0
                with archive.open(f"{table}.copy") as member:
                    while block := member.read(_BLOCK):
                        rows += block.count(b"\n")  # COPY escapes those within a row.
                if rows != saved["rows"]:
                    raise BackupError(
                        f"The backup was read back with {rows} rows of {table}, not {saved['rows']}. "
                        "Check the disk."
                    )
    # A damaged header can also claim an encryption or a compression that zipfile lacks.
    except (*DAMAGE, RuntimeError, ValueError) as error:
        raise BackupError("The backup was damaged when it was read back. Check the disk.") from error


def write_checked(draft: Path, before_block: Callable[[], None] = lambda: None) -> Manifest:
    """A new file that only its owner may read. The caller puts it in place, or removes it."""
    with open(draft, "xb", opener=lambda path, flags: os.open(path, flags, 0o600)) as file:
        manifest = save(file, before_block)
        file.flush()
        os.fsync(file.fileno())
        # So that the check reads the disk, and not the kernel's copy of what we wrote.
        if hasattr(os, "posix_fadvise"):
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
    check(draft, manifest)
    return manifest


def put_in_place(draft: Path, target: Path) -> None:
    """The new name is on disk before anyone removes an older backup."""
    draft.replace(target)
    try:
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
    except OSError as error:
        # Some network file systems cannot do this, and a drop folder may be closed to reading.
        if error.errno not in (errno.EINVAL, errno.ENOTSUP, errno.EACCES):
            raise
