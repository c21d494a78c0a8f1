"""Finding out whether a server or worker is using the database, from any host. A restore must know.

Connections and locks cannot tell: an idle server may hold none, and PgBouncer keeps those of a dead one.
So each process keeps a row, and clears the row's ``asked`` flag when it is set. No clock is involved.
"""

import logging
import os
import socket
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import psycopg
from django.db import connection

#: Set for child processes, for which their parent answers.
IN_PARENT = "KEYTITLE_HEARTBEAT_IN_PARENT"
#: Seconds: how often a process checks its row, and how long it has to answer.
INTERVAL, TIMEOUT = 1.0, 5.0

_logger = logging.getLogger(__name__)
# It writes only if the row is missing or asked.
_ANSWER = """
    INSERT INTO config_heartbeat (id, name, asked) SELECT %(id)s, %(name)s, false
    WHERE NOT EXISTS (SELECT FROM config_heartbeat WHERE id = %(id)s AND NOT asked)
    ON CONFLICT (id) DO UPDATE SET asked = false
"""


def _connect(parameters: dict[str, Any]) -> psycopg.Connection[Any]:
    """Separate from Django's connections, which may all be busy or inside a transaction."""
    return psycopg.connect(**parameters, autocommit=True)


class _HeartbeatThread(threading.Thread):
    def __init__(self, role: str) -> None:
        super().__init__(name="heartbeat", daemon=True)
        self._row = {"id": uuid.uuid4(), "name": f"{role} on {socket.gethostname()} (process {os.getpid()})"}
        self._parameters = connection.get_connection_params()
        self._tried, self._stopping = threading.Event(), threading.Event()

    def begin(self) -> None:
        self.start()
        self._tried.wait(TIMEOUT)

    def end(self) -> None:
        self._stopping.set()
        self.join(TIMEOUT)

    def run(self) -> None:
        while not self._stopping.is_set():
            try:
                self._answer_until_stopped()
            except psycopg.Error as error:
                # Requests and jobs report an outage themselves.
                _logger.debug("The heartbeat failed: %s", error)
                self._tried.set()
                self._stopping.wait(INTERVAL)

    def _answer_until_stopped(self) -> None:
        with _connect(self._parameters) as database:
            while True:
                database.execute(_ANSWER, self._row)
                self._tried.set()
                if self._stopping.wait(INTERVAL):
                    break
            database.execute("DELETE FROM config_heartbeat WHERE id = %(id)s", self._row)


def start(role: str) -> None:
    """Until the process ends."""
    if not os.environ.get(IN_PARENT):
        _HeartbeatThread(role).begin()


@contextmanager
def beating(role: str) -> Iterator[None]:
    if os.environ.get(IN_PARENT):
        yield
        return
    thread = _HeartbeatThread(role)
    thread.begin()
    os.environ[IN_PARENT] = "true"
    try:
        yield
    finally:
        del os.environ[IN_PARENT]
        thread.end()


def running() -> list[str]:
    """Some of the processes that still run, or none. It takes ``TIMEOUT`` only after one was killed."""
    with connection.wrap_database_errors, _connect(connection.get_connection_params()) as database:
        database.execute("UPDATE config_heartbeat SET asked = true")
        deadline = time.monotonic() + TIMEOUT
        while rows := database.execute("SELECT name, asked FROM config_heartbeat ORDER BY name").fetchall():
            if answered := [name for name, asked in rows if not asked]:
                return answered
            if time.monotonic() > deadline:
                database.execute("DELETE FROM config_heartbeat WHERE asked")
            else:
                time.sleep(INTERVAL / 10)
    return []
