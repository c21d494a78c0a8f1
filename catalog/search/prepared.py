"""Running a prepared statement on a pooled connection. Django itself has each query planned anew."""

from typing import Any
from weakref import WeakSet

import psycopg
from django.db import DEFAULT_DB_ALIAS, connections
from psycopg.pq import DiagnosticField, ExecStatus
from psycopg.pq.abc import PGresult

_WAIT_SECONDS = 1.0
#: The statement exists already, or is gone: a pooler such as PgBouncer has changed the session under us.
_OTHER_SESSION = (b"42P05", b"26000")


class Statement:
    def __init__(self, name: str, sql: str) -> None:
        self._name, self._sql = name.encode(), sql.encode()
        self._prepared: WeakSet[psycopg.Connection] = WeakSet()
        self._sessions_last = True

    def rows(self, parameter: str) -> list[list[str]]:
        """Each column as text. Raises ``psycopg.Error`` on any fault, also if no open connection is free."""
        django: Any = connections[DEFAULT_DB_ALIAS]
        if django.connection is not None:
            result = self._run(django.connection, parameter)
        else:
            pool = django.request_pool
            connection = pool.take(_WAIT_SECONDS)
            try:
                if connection is None:
                    raise psycopg.OperationalError("Not connected.")
                result = self._run(connection, parameter)
            finally:
                pool.give_back(connection)
        columns = range(result.nfields)
        return [
            [(result.get_value(row, at) or b"").decode() for at in columns] for row in range(result.ntuples)
        ]

    def _run(self, connection: psycopg.Connection, parameter: str) -> PGresult:
        raw, values = connection.pgconn, [parameter.encode()]
        if not self._sessions_last:
            return self._checked(raw.exec_params(self._sql, values))
        if connection not in self._prepared:
            self._checked(raw.prepare(self._name, self._sql))
            self._prepared.add(connection)
        return self._checked(raw.exec_prepared(self._name, values))

    def _checked(self, result: PGresult) -> PGresult:
        if result.status not in (ExecStatus.TUPLES_OK, ExecStatus.COMMAND_OK):
            if result.error_field(DiagnosticField.SQLSTATE) in _OTHER_SESSION:
                self._sessions_last = False
            raise psycopg.OperationalError(result.get_error_message())
        return result
