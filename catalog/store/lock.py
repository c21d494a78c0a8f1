"""The write lock, which lets one writer at a time change the register.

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
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from contextvars import ContextVar
from datetime import datetime
from pathlib import Path
from threading import BoundedSemaphore
from typing import Any, NamedTuple

from django.conf import settings
from django.db import OperationalError, ProgrammingError, connection, transaction

from catalog.store import database
from catalog.store.database import LockedError, is_locked

logger = logging.getLogger(__name__)

MakeRoom = Callable[[], AbstractContextManager[object]]

_MAX_WAITING_IN_DATABASE = settings.KEYTITLE_DATABASE_CONNECTIONS // 3
#: The requests of this process that wait for the lock. They get half of its threads at most.
_queue = BoundedSemaphore(256)
#: The first of them, which wait in the database. The others have no connection meanwhile.
_front = BoundedSemaphore(_MAX_WAITING_IN_DATABASE)
#: The queue for requests that have begun a transaction. It is short, as they must keep their connections.
_queue_in_transaction = BoundedSemaphore(_MAX_WAITING_IN_DATABASE)
#: While the queue moves, a request waits up to so many times as long.
_MAX_WAIT_FACTOR = 5
#: A request keeps its thread and its connection while it waits for a row. So only a few may wait long.
_row_waiters = BoundedSemaphore(2)
_LONG_ROW_WAIT, _SHORT_ROW_WAIT = 5.0, 0.5
_MAY_WAIT_FOR_ROW = re.compile(r"^\s*(?:INSERT|UPDATE|DELETE|SELECT pg_advisory_xact_lock)| FOR UPDATE")

#: Is entered while a request waits for the lock, and sees its LockedError. The metrics set it.
observe_wait: Callable[[], AbstractContextManager[object]] = nullcontext

_make_room: ContextVar[MakeRoom | None] = ContextVar("make_room", default=None)

# PostgreSQL's own time-out is for when no other Keytitle process is there to end the transaction and log it.
_TRY = """
    SELECT pg_try_advisory_xact_lock(%s), set_config('application_name', %s, true),
           set_config('idle_in_transaction_session_timeout', %s, true)
"""
_WAIT = "SELECT set_config('lock_timeout', %s, true), pg_advisory_xact_lock(%s)"


@contextmanager
def writing() -> Iterator[None]:
    """A transaction in which no one else writes. Use it to read, decide and save as one step."""
    make_room = _make_room.get()
    with ExitStack() as stack:
        if make_room is None:
            stack.enter_context(transaction.atomic())
            if not _try_lock():
                _wait_without_limit()
        elif connection.in_atomic_block:
            stack.enter_context(transaction.atomic())
            if not _try_lock():  # It succeeds if this transaction has the lock already.
                turn = stack.enter_context(_queued(_queue_in_transaction))
                stack.enter_context(make_room())
                with turn.at_front():
                    turn.take()
        else:
            # Until the save ends, so that the lock's owner never queues behind readers.
            stack.enter_context(make_room())
            stack.callback(connection.close)  # It must not keep one while it queues to go on.
            with _queued(_queue) as turn, turn.at_front():
                stack.enter_context(transaction.atomic())
                turn.take()
        database.refuse_unknown_schema()  # Under the lock, which a later release holds while it migrates.
        yield


@contextmanager
def bounded_waits(make_room: MakeRoom | None = None) -> Iterator[None]:
    """For a request. A wait for the write lock or for a row ends in an error that ``is_locked`` knows.

    ``make_room`` lets other requests run while this one waits for the write lock and holds it.
    """
    token = _make_room.set(make_room or _without_connection)
    try:
        with connection.execute_wrapper(_bounding_row_waits):
            yield
    finally:
        _make_room.reset(token)


@contextmanager
def _without_connection() -> Iterator[None]:
    if not connection.in_atomic_block:
        connection.close()
    yield


def _milliseconds(seconds: float) -> str:
    return str(max(1, round(seconds * 1000)))  # To PostgreSQL, 0 means for ever.


def _try_lock() -> bool:
    program = Path(sys.argv[0] if sys.argv else "").name
    name = f"{program}, process {os.getpid()} on {socket.gethostname()}"
    timeout = _milliseconds(2 * settings.KEYTITLE_ABANDONED_SECONDS)
    with connection.cursor() as cursor:
        # PostgreSQL keeps 63 ASCII characters of a name.
        cursor.execute(_TRY, [WRITE_LOCK, name.encode("ascii", "replace")[:63].decode(), timeout])
        return bool(cursor.fetchone()[0])


def _wait(seconds: float) -> bool:
    end_if_abandoned()
    try:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(_WAIT, [_milliseconds(seconds), WRITE_LOCK])
            cursor.execute("SET LOCAL lock_timeout TO DEFAULT")
    except OperationalError as error:
        if is_locked(error):
            return False
        raise
    return True


def _wait_without_limit() -> None:
    rounds = 0
    while not _wait(settings.KEYTITLE_SAVE_WAIT_SECONDS):
        if rounds % 6 == 0:
            logger.warning("Waiting for the write lock, which is held by %s.", owner_name())
        rounds += 1


class _QueuedRequest:
    """A request's wait for the lock. Its deadline moves on while other requests get the lock."""

    _last_taken = 0.0

    def __init__(self) -> None:
        self._asked = time.monotonic()
        self._waits = False
        self.observed = ExitStack()

    def begin_waiting(self) -> None:
        if not self._waits:
            self._waits = True
            self.observed.enter_context(observe_wait())

    def _seconds_left(self) -> float:
        limit = settings.KEYTITLE_SAVE_WAIT_SECONDS
        end = min(
            max(self._asked, _QueuedRequest._last_taken) + limit, self._asked + _MAX_WAIT_FACTOR * limit
        )
        return end - time.monotonic()

    @contextmanager
    def at_front(self) -> Iterator[None]:
        if not _front.acquire(blocking=False):
            self.begin_waiting()
            while not _front.acquire(timeout=max(0, self._seconds_left())):
                if self._seconds_left() <= 0:
                    raise LockedError("Earlier saves are still waiting for the write lock.")
        try:
            yield
        finally:
            _front.release()

    def take(self) -> None:
        while not _try_lock():
            self.begin_waiting()
            if _wait(self._seconds_left()):
                break
            if self._seconds_left() <= 0:
                raise LockedError(f"The write lock is held by {owner_name()}.")
        _QueuedRequest._last_taken = time.monotonic()
        self.observed.close()


@contextmanager
def _queued(places: BoundedSemaphore) -> Iterator[_QueuedRequest]:
    if not places.acquire(blocking=False):
        with observe_wait():
            raise LockedError("Too many saves are waiting for the write lock.")
    try:
        turn = _QueuedRequest()
        with turn.observed:
            yield turn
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


WRITE_LOCK = 0x4B65797469746C65

# Within a transaction, PostgreSQL would show its first look at the sessions again and again.
_CLEAR_SNAPSHOT = "SELECT pg_stat_clear_snapshot()"
_OWNER = """
    SELECT pid, activity.application_name, activity.state_change, copying.bytes_processed,
           activity.wait_event_type = 'Client',
           CASE WHEN activity.state LIKE 'idle in transaction%%'
                THEN extract(epoch FROM clock_timestamp() - activity.state_change)::float END
    FROM pg_locks AS held JOIN pg_stat_activity AS activity USING (pid)
         LEFT JOIN pg_stat_progress_copy AS copying USING (pid)
    WHERE held.locktype = 'advisory' AND held.granted AND held.mode = 'ExclusiveLock'
      AND (held.classid::bigint << 32 | held.objid::bigint) = %s AND held.objsubid = 1
      AND held.database = (SELECT oid FROM pg_database WHERE datname = current_database())
      AND pid <> pg_backend_pid()
"""
_END = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE pid = %s AND state_change = %s"


class _Owner(NamedTuple):
    """The database session that has the write lock."""

    pid: int
    program: str
    #: When its last statement began or ended. This and the rest are hidden for another database account.
    changed: datetime | None
    bytes_copied: int | None
    waits_for_program: bool | None
    idle_seconds: float | None

    def __str__(self) -> str:
        return f"{self.program or 'an unnamed program'} (database session {self.pid})"


#: When this process first saw the owner waiting for its program at this point of a statement.
_first_seen: dict[_Owner, float] = {}


def _find_owner() -> _Owner | None:
    with connection.cursor() as cursor:
        cursor.execute(_CLEAR_SNAPSHOT)
        cursor.execute(_OWNER, [WRITE_LOCK])
        row = cursor.fetchone()
    return _Owner(*row) if row else None


def owner_name() -> str:
    return str(_find_owner() or "one writer after another")


def _silent_seconds(owner: _Owner) -> float:
    """A program that is stopped while it sends or fetches rows looks busy, but gets no further."""
    if owner.idle_seconds is not None:
        return owner.idle_seconds
    now = time.monotonic()
    since = _first_seen.get(owner, now)
    _first_seen.clear()
    if owner.waits_for_program:
        _first_seen[owner] = since
    return now - since


def end_if_abandoned() -> None:
    """End the owner's transaction if its program has long been silent. One that works may take its time."""
    owner = _find_owner()
    if owner is None or (seconds := _silent_seconds(owner)) < settings.KEYTITLE_ABANDONED_SECONDS:
        return
    # Not every account may end another's session. Those who wait name the owner in the log anyway.
    with suppress(ProgrammingError), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(_CLEAR_SNAPSHOT)
        cursor.execute(_END, [owner.pid, owner.changed])
        if cursor.fetchone() == (True,):
            logger.error(
                "Ended an abandoned transaction: %s held the write lock and did nothing for %d seconds. "
                "Its changes were not saved.",
                owner,
                seconds,
            )
