"""The backup file's layout, and writing one while the register is in use."""

import json
import zipfile
from importlib.metadata import version
from typing import BinaryIO, TypedDict

from django.db import connection, transaction
from django.db.backends.utils import CursorWrapper
from django.db.migrations.recorder import MigrationRecorder

from catalog.models import sql

FORMAT = 1
MANIFEST = "keytitle-backup.json"
#: Sessions, lock-outs and the job queue belong to the running installation. Waiting letters are found again.
APPS = ("accounts", "admin", "auth", "catalog", "contenttypes", "issn")
#: An upload cannot go on without its job.
_NOT_SAVED = "catalog_upload"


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


def _save_table(cursor: CursorWrapper, archive: zipfile.ZipFile, table: str) -> Table:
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
                member.write(block)
                block.clear()
        member.write(block)
    return {"columns": columns, "rows": rows}


def save(file: BinaryIO) -> Manifest:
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
            "tables": {table: _save_table(cursor, archive, table) for table in tables},
            "sequences": last_ids(tables),
        }
        archive.writestr(MANIFEST, json.dumps(manifest, indent=1))
    return manifest
