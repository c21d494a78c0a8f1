"""What a command enters to get a reachable, migrated database."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import Error, OperationalError, ProgrammingError, connection, connections
from django.db.migrations.exceptions import MigrationSchemaMissing
from django.db.migrations.executor import MigrationExecutor

from catalog.store.outages import is_outage
from catalog.transfer.report import first_line
from config.database.embedded import EmbeddedDatabase
from config.errors import StartupError

_SETUP_LOCK = int.from_bytes(b"keytitle")


@contextmanager
def database(*, migrate: bool = True) -> Iterator[EmbeddedDatabase | None]:
    with ExitStack() as stack:
        embedded = None
        if settings.KEYTITLE_EMBEDDED_DATABASE:
            embedded = stack.enter_context(EmbeddedDatabase(settings.KEYTITLE_DATA))
        stack.callback(connections.close_all)
        try:
            connection.ensure_connection()
        except OperationalError as error:
            raise StartupError(f"Cannot reach the database: {first_line(error)}") from error
        try:
            if migrate:
                _check_encoding()
                _migrate()
            yield embedded
        except Error as error:
            if is_outage(error):
                raise CommandError(f"The database is not available: {first_line(error)}") from error
            raise


@contextmanager
def setup_lock() -> Iterator[None]:
    """Held in the database, so that it also orders processes on different hosts."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [_SETUP_LOCK])
    try:
        yield
    finally:
        if connection.connection and connection.is_usable():
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [_SETUP_LOCK])


def _check_encoding() -> None:
    """Any other would fail much later, at the first title that it cannot hold."""
    encoding = connection.connection.info.parameter_status("server_encoding")
    if encoding != "UTF8":
        raise StartupError(f"The database's encoding is {encoding}. Create it with ENCODING 'UTF8'.")


def _migrate() -> None:
    with setup_lock():
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            try:
                call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
            except (MigrationSchemaMissing, ProgrammingError) as error:
                # Mostly the account may not create tables, or another application's are in the way.
                cause = first_line(error.__context__ or error)
                raise StartupError(f"Cannot set up the database's tables: {cause}") from error
