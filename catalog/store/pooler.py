"""Noticing a pooler such as PgBouncer, behind which nothing may outlast a transaction.

There each transaction can run in another session, so prepared statements, held cursors and LISTEN are lost.
"""

from typing import Any
from weakref import WeakKeyDictionary

import psycopg
from django.db.backends.base.base import BaseDatabaseWrapper

_pooled: WeakKeyDictionary[psycopg.Connection, bool] = WeakKeyDictionary()


def is_pooled(connection: psycopg.Connection) -> bool:
    """A pooler greets its client with a made-up process id, since no one process will serve it."""
    if connection not in _pooled:
        served_by = connection.execute("SELECT pg_backend_pid()").fetchone()
        _pooled[connection] = served_by != (connection.info.backend_pid,)
    return _pooled[connection]


def avoid_held_cursors(connection: BaseDatabaseWrapper, **_signal: Any) -> None:
    """Receives `connection_created`. `QuerySet.iterator` then fetches all its rows at once."""
    with connection.wrap_database_errors:
        if is_pooled(connection.connection):
            connection.settings_dict["DISABLE_SERVER_SIDE_CURSORS"] = True
