"""Prepared statements, for the few queries that run thousands of times a second.

Django has each query planned anew, and takes longer to get a connection ready than such a query runs.
"""

import hashlib
from typing import Any
from weakref import WeakKeyDictionary, WeakSet

import psycopg
from django.db import DEFAULT_DB_ALIAS, connections
from psycopg.errors import error_from_result
from psycopg.pq import ExecStatus
from psycopg.pq.abc import PGresult

_SUCCEEDED = (ExecStatus.TUPLES_OK, ExecStatus.COMMAND_OK)
_pooled: WeakKeyDictionary[psycopg.Connection, bool] = WeakKeyDictionary()


def is_pooled(connection: psycopg.Connection) -> bool:
    """A pooler reports a made-up process id on connecting, which differs from the real one."""
    if connection not in _pooled:
        served_by = connection.execute("SELECT pg_backend_pid()").fetchone()
        _pooled[connection] = served_by != (connection.info.backend_pid,)
    return _pooled[connection]


def _checked(result: PGresult) -> PGresult:
    if result.status in _SUCCEEDED:
        return result
    error = error_from_result(result)
    # Without a state, it is the connection that failed.
    raise error if error.sqlstate else psycopg.OperationalError(result.get_error_message())


class PreparedStatement:
    """A query that only reads, with ``$1``, ``$2`` … for its parameters. Make it once, in a module.

    It runs on the thread's connection if there is one, so it sees that transaction. Otherwise it borrows
    one from the pool for this query alone. Behind a pooler such as PgBouncer it is planned each time.
    """

    def __init__(self, query: str) -> None:
        self._sql = query.encode()
        self._name = hashlib.sha256(self._sql).hexdigest()[:32].encode()
        self._prepared: WeakSet[psycopg.Connection] = WeakSet()

    def rows(self, *parameters: str | int | None) -> list[list[str]]:
        """Each column in PostgreSQL's text form, and NULL as an empty text. Raises Django's errors."""
        return [[value.decode() for value in row] for row in self.raw_rows(*parameters)]

    def raw_rows(self, *parameters: str | int | None) -> list[list[bytes]]:
        """The same in UTF-8."""
        django: Any = connections[DEFAULT_DB_ALIAS]
        values = [None if value is None else str(value).encode() for value in parameters]
        with django.wrap_database_errors:
            if any(value and 0 in value for value in values):
                raise psycopg.DataError("A text cannot contain NUL.")  # libpq would cut it off there.
            result = self._run_borrowing(django, values) if django.connection is None else None
            if result is None:
                django.ensure_connection()
                result = self._run(django.connection, values)
        if django.queries_logged:
            django.queries_log.append({"sql": self._sql.decode(), "time": "0.000"})
        value_at, columns = result.get_value, range(result.nfields)
        return [[value_at(row, at) or b"" for at in columns] for row in range(result.ntuples)]

    def _run_borrowing(self, django: Any, values: list[bytes | None]) -> PGresult | None:
        """None if there is no idle connection that works. Trying it is cheaper than asking if it does."""
        if not django.in_request:
            return None
        pool = django.request_pool
        connection = pool.acquire()
        try:
            return None if connection is None else self._run(connection, values)
        except psycopg.Error:
            if connection.closed:
                return None
            raise
        finally:
            pool.release(connection)

    def _run(self, connection: psycopg.Connection, values: list[bytes | None]) -> PGresult:
        raw = connection.pgconn
        if connection not in self._prepared:
            if is_pooled(connection):
                return _checked(raw.exec_params(self._sql, values))
            _checked(raw.prepare(self._name, self._sql))
            self._prepared.add(connection)
        return _checked(raw.exec_prepared(self._name, values))  # type: ignore[arg-type]  # None is NULL.
