"""The timestamps in ``Serial.modified``, which rise in the order of commits even if the clock jumps.

After a clock was ahead, every later timestamp would stay in the future. So they are set back,
and a ``Rewind`` tells the feeds, whose clients may already hold them.
"""

import logging
from collections.abc import Iterator
from datetime import datetime, timedelta

from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from catalog.models import Serial, sql
from catalog.store.lock import writing

#: A smaller lead is left to pass by itself.
TOLERANCE = timedelta(minutes=5)
#: The most serials whose timestamps a save sets back by itself.
MAX_AUTOMATIC_REWIND = 2_000

_logger = logging.getLogger(__name__)
_TICK = timedelta(microseconds=1)
# The order stays, because it says which of two serials held an ISSN first.
_REWIND = """
    WITH ahead AS (
        SELECT id, modified, dense_rank() OVER (ORDER BY modified) AS place
        FROM catalog_serial WHERE modified > %(now)s
    ), noted AS (
        INSERT INTO catalog_rewind (at, first, last)
        SELECT %(now)s, min(modified), max(modified) FROM ahead HAVING count(*) > 0
    )
    UPDATE catalog_serial SET modified = %(now)s + place * interval '1 microsecond'
    FROM ahead WHERE ahead.id = catalog_serial.id
"""


def _read() -> tuple[datetime, datetime]:
    """The database's time, and the earliest stamp that keeps the order."""
    [(now, newest)] = sql.rows("SELECT clock_timestamp(), max(modified) FROM catalog_serial")
    return now, max(now, newest + _TICK) if newest else now


def _can_rewind_automatically(now: datetime) -> bool:
    """A clock that has fallen behind looks the same, and must not cost the whole register its dates."""
    was_set_up = MigrationRecorder(connection).migration_qs.filter(applied__lte=now).exists()
    return was_set_up and not Serial.objects.filter(modified__gt=now)[MAX_AUTOMATIC_REWIND:].exists()


def _warning(now: datetime, stamp: datetime) -> str:
    return (
        f"Serials are stamped as modified up to {stamp:%Y-%m-%d %H:%M} UTC, but the database's clock says "
        f"{now:%Y-%m-%d %H:%M} UTC. Check that clock, then run `keytitle repair_clock`."
    )


def next_stamp() -> datetime:
    """Later than every stored one. Call it under the write lock."""
    now, stamp = _read()
    if stamp - now <= TOLERANCE:
        return stamp
    if not _can_rewind_automatically(now):
        _logger.error("%s", _warning(now, stamp))
        return stamp
    count = sql.execute(_REWIND, {"now": now})
    _logger.warning(
        "The database's clock has jumped. Serials stamped up to %s UTC were set back to the present: %s.",
        f"{stamp:%Y-%m-%d %H:%M}",
        count,
    )
    return _read()[1]


def faults() -> Iterator[str]:
    now, stamp = _read()
    if stamp - now > TOLERANCE:
        yield _warning(now, stamp)


def repair() -> int:
    """Take back all stamps that lie in the future. Returns for how many serials."""
    with writing():
        return sql.execute(_REWIND, {"now": _read()[0]})
