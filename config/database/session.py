"""What a command enters to get a reachable, migrated database."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from django.conf import settings
from django.core.management import call_command
from django.db import OperationalError, connection, connections
from django.db.migrations.executor import MigrationExecutor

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
            cause = str(error).partition("\n")[0]
            raise StartupError(f"Cannot reach the database: {cause}") from error
        if migrate:
            _migrate()
        yield embedded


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


def _migrate() -> None:
    with setup_lock():
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
