"""The state of the database itself: an outage, a connection pooler, or a schema of a later release.

Behind a pooler such as PgBouncer each transaction can run in another session, so prepared statements,
held cursors and LISTEN are lost.
"""

import math
import time
from contextlib import suppress
from functools import cache
from typing import Any

from django.db import DEFAULT_DB_ALIAS, InterfaceError, OperationalError, ProgrammingError, connections
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.migrations.loader import MigrationLoader

from catalog.models import sql
from catalog.models.prepared import is_pooled

_LOCK_TIMEOUT = "55P03"
#: SQLSTATEs that no record or request is to blame for: connection, read-only, a transaction ended for
#: idling, resources, a lock, shutdown, I/O.
_OUTAGES = ("08", "25006", "25P03", "53", _LOCK_TIMEOUT, "57", "58")


class LockedError(OperationalError):
    """A request's turn to write did not come in time."""


def _state(error: BaseException) -> str | None:
    return getattr(error.__cause__, "sqlstate", None)


def is_outage(error: BaseException) -> bool:
    """Whether the database is away or busy, as opposed to a fault in what was asked of it."""
    if state := _state(error):
        return state.startswith(_OUTAGES)
    return isinstance(error, OperationalError | InterfaceError)


def is_locked(error: BaseException) -> bool:
    """Whether this outage is only another writer that is in the way."""
    return isinstance(error, LockedError) or _state(error) == _LOCK_TIMEOUT


def avoid_held_cursors(connection: BaseDatabaseWrapper, **_signal: Any) -> None:
    """Receives `connection_created`. `QuerySet.iterator` then fetches all its rows at once."""
    with connection.wrap_database_errors:
        if is_pooled(connection.connection):
            connection.settings_dict["DISABLE_SERVER_SIDE_CURSORS"] = True


class UnknownSchemaError(OperationalError):
    """To its callers it is an outage: no record is to blame, and an upgraded server will take the request."""


@cache
def _known() -> tuple[list[str], list[str]]:
    """The apps, and their migrations as `app.name`."""
    loader = MigrationLoader(None)
    keys = [key for own, one in loader.disk_migrations.items() for key in (own, *one.replaces)]
    return sorted(loader.migrated_apps), [".".join(key) for key in keys]


def refuse_unknown_schema() -> None:
    """An app that we lack may be the operator's own, so a release that adds one must also migrate another."""
    if unknown := sql.value(
        "SELECT app || '.' || name FROM django_migrations"
        " WHERE app = ANY(%s) AND app || '.' || name <> ALL(%s) ORDER BY id DESC LIMIT 1",
        _known(),
    ):
        raise UnknownSchemaError(
            f"A later release of Keytitle has migrated this database ({unknown}). "
            "Run that release, or restore an earlier backup into an empty database."
        )


class ConnectionGuard:
    """Receives `connection_created`, and refuses connections once a later release has migrated.

    A check on loading would not do: a server may start before its database, and outlive its release.
    """

    def __init__(self) -> None:
        self._trusted_until = -math.inf

    def __call__(self, connection: BaseDatabaseWrapper, **_signal: Any) -> None:
        if time.monotonic() < self._trusted_until or connection is not connections[DEFAULT_DB_ALIAS]:
            return
        try:
            with suppress(ProgrammingError):  # Nothing is migrated yet.
                refuse_unknown_schema()
        except UnknownSchemaError:
            connection.close()
            raise
        self._trusted_until = time.monotonic() + 1
