"""Running a prepared statement on Django's connection. Django itself has each query planned anew."""

from weakref import WeakKeyDictionary

import psycopg
from django.db import DEFAULT_DB_ALIAS, connections
from psycopg.pq import ExecStatus
from psycopg.pq.abc import PGresult


def _checked(result: PGresult) -> PGresult:
    if result.status not in (ExecStatus.TUPLES_OK, ExecStatus.COMMAND_OK):
        raise psycopg.OperationalError(result.get_error_message())
    return result


class Statement:
    def __init__(self, name: str, sql: str) -> None:
        self._name, self._sql = name.encode(), sql.encode()
        self._prepared: WeakKeyDictionary[psycopg.Connection, bool] = WeakKeyDictionary()

    def rows(self, parameter: str) -> list[list[str]]:
        """Each column as text. Raises ``psycopg.Error`` on any fault, also if no connection is open yet."""
        connection = connections[DEFAULT_DB_ALIAS].connection
        if connection is None:
            raise psycopg.OperationalError("Not connected.")
        raw = connection.pgconn
        if connection not in self._prepared:
            _checked(raw.prepare(self._name, self._sql))
            self._prepared[connection] = True
        result = _checked(raw.exec_prepared(self._name, [parameter.encode()]))
        columns = range(result.nfields)
        return [
            [(result.get_value(row, at) or b"").decode() for at in columns] for row in range(result.ntuples)
        ]
