"""Finding out whether the register is being served, from any host.

Connections and locks cannot tell: an idle server may hold none, and PgBouncer keeps those of a dead one.
So each server and worker keeps a row, and answers when it is asked. No clock is involved.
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
ANNOUNCED = "KEYTITLE_ANNOUNCED"
#: Seconds between a process's looks at its row, and those that it has to answer.
INTERVAL, PATIENCE = 1.0, 5.0

_logger = logging.getLogger(__name__)
# It writes only if the row is missing or asked.
_ANSWER = """
    INSERT INTO config_presence (id, name, asked) SELECT %(id)s, %(name)s, false
    WHERE NOT EXISTS (SELECT FROM config_presence WHERE id = %(id)s AND NOT asked)
    ON CONFLICT (id) DO UPDATE SET asked = false
"""


def _connect(parameters: dict[str, Any]) -> psycopg.Connection[Any]:
    """Apart from Django's connections, which may all be busy or inside a transaction."""
    return psycopg.connect(**parameters, autocommit=True)


class Announcement(threading.Thread):
    def __init__(self, role: str) -> None:
        super().__init__(name="presence", daemon=True)
        self._row = {"id": uuid.uuid4(), "name": f"{role} on {socket.gethostname()} (process {os.getpid()})"}
        self._parameters = connection.get_connection_params()
        self._tried, self._leaving = threading.Event(), threading.Event()

    def begin(self) -> None:
        self.start()
        self._tried.wait(PATIENCE)

    def end(self) -> None:
        self._leaving.set()
        self.join(PATIENCE)

    def run(self) -> None:
        while not self._leaving.is_set():
            try:
                self._answer_until_leaving()
            except psycopg.Error as error:
                # Requests and jobs report an outage themselves.
                _logger.debug("Cannot announce this process: %s", error)
                self._tried.set()
                self._leaving.wait(INTERVAL)

    def _answer_until_leaving(self) -> None:
        with _connect(self._parameters) as own:
            while True:
                own.execute(_ANSWER, self._row)
                self._tried.set()
                if self._leaving.wait(INTERVAL):
                    break
            own.execute("DELETE FROM config_presence WHERE id = %(id)s", self._row)


def announce_until_exit(role: str) -> None:
    if not os.environ.get(ANNOUNCED):
        Announcement(role).begin()


@contextmanager
def announced(role: str) -> Iterator[None]:
    if os.environ.get(ANNOUNCED):
        yield
        return
    announcement = Announcement(role)
    announcement.begin()
    os.environ[ANNOUNCED] = "true"
    try:
        yield
    finally:
        del os.environ[ANNOUNCED]
        announcement.end()


def running() -> list[str]:
    """Some of the processes that still run, or none. It takes ``PATIENCE`` only after one was killed."""
    with connection.wrap_database_errors, _connect(connection.get_connection_params()) as own:
        own.execute("UPDATE config_presence SET asked = true")
        deadline = time.monotonic() + PATIENCE
        while rows := own.execute("SELECT name, asked FROM config_presence ORDER BY name").fetchall():
            if answered := [name for name, asked in rows if not asked]:
                return answered
            if time.monotonic() > deadline:
                own.execute("DELETE FROM config_presence WHERE asked")
            else:
                time.sleep(INTERVAL / 10)
    return []
