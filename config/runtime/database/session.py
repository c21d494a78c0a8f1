"""Getting a reachable, migrated database for a command, and the lock that orders migrations."""

import logging
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import Error, OperationalError, ProgrammingError, connection, connections, transaction
from django.db.migrations.exceptions import MigrationSchemaMissing
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder

from catalog.models import sql
from catalog.store import first_load
from catalog.store.database import UnknownSchemaError, is_outage, refuse_unknown_schema
from catalog.transfer.report import first_line
from config.runtime.database import contents
from config.runtime.database.embedded import EmbeddedDatabase
from config.runtime.errors import NoRegisterError, StartupError

logger = logging.getLogger(__name__)

_SETUP_LOCK = int.from_bytes(b"keytitle")
_SECONDS_OF_SILENT_WAITING = 10


@contextmanager
def database(
    *, create: bool = False, migrate: bool = True, upgrade: bool = True, any_schema: bool = False
) -> Iterator[EmbeddedDatabase | None]:
    with ExitStack() as stack:
        embedded = None
        if settings.KEYTITLE_EMBEDDED_DATABASE:
            embedded = EmbeddedDatabase(settings.KEYTITLE_DATA)
            if not create:
                embedded.require_register()
            stack.enter_context(embedded)
        stack.callback(connections.close_all)
        try:
            connection.ensure_connection()
        except OperationalError as error:
            raise StartupError(f"Cannot reach the database: {first_line(error)}") from error
        try:
            if not create:
                _require_register()
            if migrate:
                _check_encoding()
                _migrate()
                if upgrade:
                    first_load.build_missing_indexes()
                    contents.upgrade()
            elif not any_schema:
                _refuse_unknown_schema()
            yield embedded
        except UnknownSchemaError as error:
            raise StartupError(str(error)) from error
        except Error as error:
            if is_outage(error):
                raise CommandError(f"The database is not available: {first_line(error)}") from error
            raise


@contextmanager
def setup_lock() -> Iterator[None]:
    """A transaction that orders processes, also on different hosts.

    A lock of the session would be left behind in whichever connection a pooler had lent us.
    """
    with transaction.atomic():
        warn_at: float | None = time.monotonic() + _SECONDS_OF_SILENT_WAITING
        while not sql.value("SELECT pg_try_advisory_xact_lock(%s)", [_SETUP_LOCK]):
            if warn_at and time.monotonic() > warn_at:
                logger.warning(
                    "Waiting for another process to finish a migration or restore. If there is none, "
                    "restart PgBouncer: release 0.1.0 could leave its lock there."
                )
                warn_at = None
            time.sleep(0.05)
        yield


def _require_register() -> None:
    if {"catalog_serial", "issn_ledgerentry"} <= set(connection.introspection.table_names()):
        return
    if settings.KEYTITLE_EMBEDDED_DATABASE:
        raise NoRegisterError(f"the data folder {settings.KEYTITLE_DATA}", "KEYTITLE_DATA")
    where = connection.connection.info
    raise NoRegisterError(f"the database {where.dbname} on {where.host}", "DATABASE_URL")


def _refuse_unknown_schema() -> None:
    if MigrationRecorder(connection).has_table():
        refuse_unknown_schema()


def _check_encoding() -> None:
    """Any other would fail much later, at the first title that it cannot hold."""
    encoding = connection.connection.info.parameter_status("server_encoding")
    if encoding != "UTF8":
        raise StartupError(f"The database's encoding is {encoding}. Create it with ENCODING 'UTF8'.")


def pending_migrations() -> int:
    executor = MigrationExecutor(connection)
    return len(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def _migrate() -> None:
    with setup_lock():
        _refuse_unknown_schema()
        pending = pending_migrations()
    if pending:
        try:
            call_command("migrate", interactive=False, verbosity=0, skip_checks=True)  # Ours, which locks.
        except (MigrationSchemaMissing, ProgrammingError) as error:
            # Mostly the account may not create tables, or another application's are in the way.
            cause = first_line(error.__context__ or error)
            raise StartupError(f"Cannot set up the database's tables: {cause}") from error
