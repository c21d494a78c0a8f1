"""Who holds the write lock, and ending a transaction that its program has abandoned."""

import logging
import time
from contextlib import suppress
from datetime import datetime
from typing import NamedTuple

from django.conf import settings
from django.db import ProgrammingError, connection, transaction

logger = logging.getLogger(__name__)

WRITE_LOCK = 0x4B65797469746C65

# Within a transaction, PostgreSQL would show its first look at the sessions again and again.
_FORGET = "SELECT pg_stat_clear_snapshot()"
_HOLDER = """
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


class _Holder(NamedTuple):
    pid: int
    program: str
    #: When its last statement began or ended. This and the rest are hidden for another database account.
    changed: datetime | None
    bytes_copied: int | None
    waits_for_program: bool | None
    idle_seconds: float | None

    def __str__(self) -> str:
        return f"{self.program or 'an unnamed program'} (database session {self.pid})"


#: When this process first saw the holder waiting for its program at this point of a statement.
_first_seen: dict[_Holder, float] = {}


def _find() -> _Holder | None:
    with connection.cursor() as cursor:
        cursor.execute(_FORGET)
        cursor.execute(_HOLDER, [WRITE_LOCK])
        row = cursor.fetchone()
    return _Holder(*row) if row else None


def name() -> str:
    return str(_find() or "one writer after another")


def _silent_seconds(holder: _Holder) -> float:
    """A program that is stopped while it sends or fetches rows looks busy, but gets no further."""
    if holder.idle_seconds is not None:
        return holder.idle_seconds
    now = time.monotonic()
    since = _first_seen.get(holder, now)
    _first_seen.clear()
    if holder.waits_for_program:
        _first_seen[holder] = since
    return now - since


def end_if_abandoned() -> None:
    """Only silence counts. A holder that goes on working may take as long as it needs."""
    holder = _find()
    if holder is None or (seconds := _silent_seconds(holder)) < settings.KEYTITLE_ABANDONED_SECONDS:
        return
    # Not every account may end another's session. Those who wait name the holder in the log anyway.
    with suppress(ProgrammingError), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(_FORGET)
        cursor.execute(_END, [holder.pid, holder.changed])
        if cursor.fetchone() == (True,):
            logger.error(
                "Ended an abandoned transaction: %s held the write lock and did nothing for %d seconds. "
                "Its changes were not saved.",
                holder,
                seconds,
            )
