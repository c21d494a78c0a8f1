"""Lending a bounded number of connections to any number of threads."""

from collections import deque
from contextlib import suppress
from queue import Empty, SimpleQueue

import psycopg
from psycopg.pq import TransactionStatus


class Pool:
    """It has no lock, since the garbage collector may give a connection back in the middle of any call."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._idle: deque[psycopg.Connection] = deque()
        self._places: SimpleQueue[None] = SimpleQueue()
        for _ in range(size):
            self._places.put(None)

    def take(self, seconds: float) -> psycopg.Connection | None:
        """Wait for a place, which must be given back. With None, the caller may open a connection in it."""
        try:
            self._places.get(timeout=seconds)
        except Empty:
            raise psycopg.OperationalError(
                f"All {self._size} connections of this process stayed in use for {seconds:g} seconds."
            ) from None
        try:
            return self._idle.pop()
        except IndexError:
            return None

    def give_back(self, connection: psycopg.Connection | None) -> None:
        """One that is broken, or inside a transaction, is closed."""
        if connection is not None:
            if connection.pgconn.transaction_status == TransactionStatus.IDLE:
                self._idle.append(connection)
            else:
                connection.close()
        self._places.put(None)

    def close_idle(self) -> None:
        with suppress(IndexError):
            while True:
                self._idle.pop().close()
