"""Noticing that a later release has migrated the database, whose rules this one would break."""

import math
import time
from contextlib import suppress
from functools import cache
from typing import Any

from django.db import DEFAULT_DB_ALIAS, OperationalError, ProgrammingError, connection, connections
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.migrations.loader import MigrationLoader


class UnknownSchemaError(OperationalError):
    """To its callers it is an outage: no record is to blame, and an upgraded server will take the request."""


@cache
def _known() -> tuple[list[str], list[str]]:
    """The apps, and their migrations as `app.name`."""
    loader = MigrationLoader(None)
    keys = [key for own, one in loader.disk_migrations.items() for key in (own, *one.replaces)]
    return sorted(loader.migrated_apps), [".".join(key) for key in keys]


def refuse_unknown() -> None:
    """An app that we lack may be the operator's own, so a release that adds one must also migrate another."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT app || '.' || name FROM django_migrations"
            " WHERE app = ANY(%s) AND app || '.' || name <> ALL(%s) ORDER BY id DESC LIMIT 1",
            _known(),
        )
        if unknown := cursor.fetchone():
            raise UnknownSchemaError(
                f"A later release of Keytitle has migrated this database ({unknown[0]}). "
                "Run that release, or restore an earlier backup into an empty database."
            )


class ConnectionGuard:
    """Receives `connection_created`, and takes the database away from a server's requests within a second.

    A check on loading would not do: a server may start before its database, and outlive its release.
    """

    def __init__(self) -> None:
        self._trusted_until = -math.inf

    def __call__(self, connection: BaseDatabaseWrapper, **_signal: Any) -> None:
        if time.monotonic() < self._trusted_until or connection is not connections[DEFAULT_DB_ALIAS]:
            return
        try:
            with suppress(ProgrammingError):  # Nothing is migrated yet.
                refuse_unknown()
        except UnknownSchemaError:
            connection.close()
            raise
        self._trusted_until = time.monotonic() + 1
