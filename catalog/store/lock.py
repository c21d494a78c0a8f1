"""Writers take turns.

One lock for the whole register makes every check against other serials exact (ISSNs, key titles,
the next free number), and makes the order of changes the order of commits, which feeds rely on.
An edit holds it for milliseconds and an import for one batch. Readers never wait for it.

A request waits for a bounded time. Commands, scripts and jobs wait as long as it takes, and say for whom.
Every setting made here ends with the transaction, so that it works behind a pooler.
"""

import logging
import os
import re
import socket
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from contextvars import ContextVar
from pathlib import Path
from threading import BoundedSemaphore
from typing import Any

from django.conf import settings
from django.db import OperationalError, connection, transaction

from catalog.store import holder, schema
from catalog.store.holder import WRITE_LOCK as WRITE_LOCK
from catalog.store.outages import LockedError, is_locked

logger = logging.getLogger(__name__)

Aside = Callable[[], AbstractContextManager[object]]

_FEW = settings.KEYTITLE_DATABASE_CONNECTIONS // 3
#: The requests of this process that wait for the lock. They get half of its threads at most.
_queue = BoundedSemaphore(256)
#: The first of them, which wait in the database. The others have no connection meanwhile.
_front = BoundedSemaphore(_FEW)
#: The queue for requests that have begun a transaction. It is short, as they must keep their connections.
_queue_in_transaction = BoundedSemaphore(_FEW)
#: While the queue moves, a request waits up to so many times as long.
_MOST_PATIENCE = 5
#: A request keeps its thread and its connection while it waits for a row. So only a few may wait long.
_row_waiters = BoundedSemaphore(2)
_LONG_ROW_WAIT, _SHORT_ROW_WAIT = 5.0, 0.5
_MAY_WAIT_FOR_ROW = re.compile(r"^\s*(?:INSERT|UPDATE|DELETE|SELECT pg_advisory_xact_lock)| FOR UPDATE")

_aside: ContextVar[Aside | None] = ContextVar("aside", default=None)

# PostgreSQL's own time-out is for when no other Keytitle process is there to end the transaction and log it.
_TRY = """
    SELECT pg_try_advisory_xact_lock(%s), set_config('application_name', %s, true),
           set_config('idle_in_transaction_session_timeout', %s, true)
"""
_WAIT = "SELECT set_config('lock_timeout', %s, true), pg_advisory_xact_lock(%s)"


@contextmanager
def writing() -> Iterator[None]:
    """A transaction in which no one else writes. Use it to read, decide and save as one step."""
    aside = _aside.get()
    with ExitStack() as stack:
        if aside is None:
            stack.enter_context(transaction.atomic())
            if not _try():
                _wait_patiently()
        elif connection.in_atomic_block:
            stack.enter_context(transaction.atomic())
            if not _try():  # It succeeds if this transaction has the lock already.
                turn = stack.enter_context(_queued(_queue_in_transaction))
                stack.enter_context(aside())
                with turn.at_front():
                    turn.take()
        else:
            # Aside to the end, so that the lock's holder never queues behind readers.
            stack.enter_context(aside())
            stack.callback(connection.close)  # It must not keep one while it queues to go on.
            with _queued(_queue) as turn, turn.at_front():
                stack.enter_context(transaction.atomic())
                turn.take()
        schema.refuse_unknown()  # Under the lock, which a later release holds while it migrates.
        yield


@contextmanager
def bounded_waits(aside: Aside | None = None) -> Iterator[None]:
    """For a request. A wait for the write lock or for a row ends in an error that ``is_locked`` knows.

    ``aside`` makes room for other requests while this one waits for the write lock and holds it.
    """
    token = _aside.set(aside or _without_connection)
    try:
        with connection.execute_wrapper(_bounding_row_waits):
            yield
    finally:
        _aside.reset(token)


@contextmanager
def _without_connection() -> Iterator[None]:
    if not connection.in_atomic_block:
        connection.close()
    yield


def _milliseconds(seconds: float) -> str:
    return str(max(1, round(seconds * 1000)))  # To PostgreSQL, 0 means for ever.


def _try() -> bool:
    program = Path(sys.argv[0] if sys.argv else "").name
    name = f"{program}, process {os.getpid()} on {socket.gethostname()}"
    timeout = _milliseconds(2 * settings.KEYTITLE_ABANDONED_SECONDS)
    with connection.cursor() as cursor:
        # PostgreSQL keeps 63 ASCII characters of a name.
        cursor.execute(_TRY, [WRITE_LOCK, name.encode("ascii", "replace")[:63].decode(), timeout])
        return bool(cursor.fetchone()[0])


def _wait(seconds: float) -> bool:
    holder.end_if_abandoned()
    try:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(_WAIT, [_milliseconds(seconds), WRITE_LOCK])
            cursor.execute("SET LOCAL lock_timeout TO DEFAULT")
    except OperationalError as error:
        if is_locked(error):
            return False
        raise
    return True


def _wait_patiently() -> None:
    rounds = 0
    while not _wait(settings.KEYTITLE_SAVE_WAIT_SECONDS):
        if rounds % 6 == 0:
            logger.warning("Waiting for the write lock, which is held by %s.", holder.name())
        rounds += 1


class _Turn:
    """A request's wait. It goes on while others of this process get their turns: a burst is not a stall."""

    _last_taken = 0.0

    def __init__(self) -> None:
        self._asked = time.monotonic()

    def _seconds_left(self) -> float:
        patience = settings.KEYTITLE_SAVE_WAIT_SECONDS
        end = min(max(self._asked, _Turn._last_taken) + patience, self._asked + _MOST_PATIENCE * patience)
        return end - time.monotonic()

    @contextmanager
    def at_front(self) -> Iterator[None]:
        while not _front.acquire(timeout=max(0, self._seconds_left())):
            if self._seconds_left() <= 0:
                raise LockedError("Earlier saves are still waiting for the write lock.")
        try:
            yield
        finally:
            _front.release()

    def take(self) -> None:
        while not (_try() or _wait(self._seconds_left())):
            if self._seconds_left() <= 0:
                raise LockedError(f"The write lock is held by {holder.name()}.")
        _Turn._last_taken = time.monotonic()


@contextmanager
def _queued(places: BoundedSemaphore) -> Iterator[_Turn]:
    if not places.acquire(blocking=False):
        raise LockedError("Too many saves are waiting for the write lock.")
    try:
        yield _Turn()
    finally:
        places.release()


def _bounding_row_waits(execute: Callable[..., Any], sql: Any, *rest: Any) -> Any:
    if not (isinstance(sql, str) and _MAY_WAIT_FOR_ROW.search(sql)):
        return execute(sql, *rest)
    with ExitStack() as stack:
        seconds = _SHORT_ROW_WAIT
        if _row_waiters.acquire(blocking=False):
            stack.callback(_row_waiters.release)
            seconds = min(_LONG_ROW_WAIT, settings.KEYTITLE_SAVE_WAIT_SECONDS)
        if not connection.in_atomic_block:
            stack.enter_context(transaction.atomic())
        with connection.wrap_database_errors:
            connection.connection.execute(f"SET LOCAL lock_timeout = {_milliseconds(seconds)}")
        return execute(sql, *rest)
