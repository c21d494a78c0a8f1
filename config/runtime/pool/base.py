"""The pool and its backend. A request holds a connection from its first query until it is answered.

Commands, scripts and jobs open their own. A job's is closed when the job ends.
"""

import atexit
import os
import weakref
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any

import psycopg
from django.conf import settings
from django.core.signals import request_finished, request_started
from django.db import DEFAULT_DB_ALIAS, connections
from django.db.backends.postgresql import base
from django.dispatch import receiver
from psycopg.pq import ExecStatus, TransactionStatus

WAIT_SECONDS = 5.0


class Pool:
    """It has no lock, since the garbage collector may give a connection back in the middle of any call."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._idle: deque[psycopg.Connection] = deque()
        self._permits: SimpleQueue[None] = SimpleQueue()
        for _ in range(size):
            self._permits.put(None)

    def acquire(self) -> psycopg.Connection | None:
        """An idle connection, or None if the caller may open one. Either way, call ``release`` later."""
        try:
            self._permits.get(timeout=WAIT_SECONDS)
        except Empty:
            raise psycopg.OperationalError(
                f"All {self._size} connections of this process stayed in use for {WAIT_SECONDS:g} seconds."
            ) from None
        try:
            return self._idle.pop()
        except IndexError:
            return None

    def release(self, connection: psycopg.Connection | None) -> None:
        """One that is broken, or inside a transaction, is closed."""
        if connection is not None:
            if connection.pgconn.transaction_status == TransactionStatus.IDLE:
                self._idle.append(connection)
            else:
                connection.close()
        self._permits.put(None)

    @property
    def in_use(self) -> int:
        return self._size - self._permits.qsize()

    def close_idle(self) -> None:
        with suppress(IndexError):
            while True:
                self._idle.pop().close()


_pools: dict[tuple[str, ...], Pool] = {}
os.register_at_fork(after_in_child=_pools.clear)


def connections_in_use() -> int:
    return sum(pool.in_use for pool in list(_pools.values()))


def _is_alive(connection: psycopg.Connection) -> bool:
    try:
        return connection.pgconn.exec_(b"").status == ExecStatus.EMPTY_QUERY
    except psycopg.Error:
        return False


class DatabaseWrapper(base.DatabaseWrapper):
    in_request = False
    _release: Callable[[], object] | None = None

    @property
    def request_pool(self) -> Pool:
        database = self.settings_dict
        key = (database["HOST"], database["PORT"], database["NAME"])
        return _pools.get(key) or _pools.setdefault(key, Pool(settings.KEYTITLE_DATABASE_CONNECTIONS))

    def get_new_connection(self, conn_params: dict[str, Any]) -> psycopg.Connection:
        if not self.in_request:
            return super().get_new_connection(conn_params)
        pool = self.request_pool
        connection = pool.acquire()
        try:
            if connection is not None and not _is_alive(connection):
                connection.close()
                pool.close_idle()  # After a restart of the database, the others are dead too.
            if connection is None or connection.closed:
                connection = super().get_new_connection(conn_params)
        except BaseException:
            pool.release(connection)
            raise
        # Also called if this thread ends without finishing its request.
        self._release = weakref.finalize(self, pool.release, connection)
        return connection

    def _close(self) -> None:
        release, self._release = self._release, None
        if release is None:
            super()._close()  # type: ignore[misc]
            return
        if self.in_atomic_block:
            self.connection.close()  # Django goes on referring to it, so no one else may get it.
        release()

    def close_pool(self) -> None:
        _close_idle()


@atexit.register
def _close_idle() -> None:
    for pool in list(_pools.values()):
        pool.close_idle()


@receiver([request_started, request_finished])
def _track_request(signal: object, **_arguments: Any) -> None:
    wrapper = connections[DEFAULT_DB_ALIAS]
    if isinstance(wrapper, DatabaseWrapper):
        wrapper.in_request = signal is request_started
