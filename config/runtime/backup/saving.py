"""Making a backup while the register is in use."""

import json
import zipfile
from importlib.metadata import version
from typing import BinaryIO

from django.db import connection, transaction
from django.db.backends.utils import CursorWrapper
from django.db.migrations.recorder import MigrationRecorder

from config.runtime.backup.contents import (
    APPS,
    FORMAT,
    MANIFEST,
    Manifest,
    Table,
    copy_statement,
    last_ids,
    saved_tables,
)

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
