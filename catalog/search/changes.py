"""Following the register's changes without missing one."""

import re
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from django.db import connection
from django.db.models import BooleanField, QuerySet
from django.db.models.expressions import RawSQL

from catalog.models import Serial
from catalog.store.lock import WRITE_LOCK

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)

_MICROSECOND = timedelta(microseconds=1)
_POSITION = re.compile(r"([0-9]{1,17})-([0-9]{1,18})")
# With no writer at work, the next stamp will be later than now. A writer at work stamps later than
# all that is committed. The lock is only tried, and is gone with the statement, so no one queues.
_HORIZON = """
    SELECT CASE WHEN pg_try_advisory_xact_lock_shared(%s) THEN statement_timestamp()
                ELSE (SELECT max(modified) FROM catalog_serial) END
"""


class Position(NamedTuple):
    """A place in the order of changes. A batch shares one stamp, so the id belongs to it."""

    modified: datetime
    id: int = 0

    @classmethod
    def read(cls, text: str) -> "Position | None":
        match = _POSITION.fullmatch(text)
        return cls(EPOCH + int(match[1]) * _MICROSECOND, int(match[2])) if match else None

    def __str__(self) -> str:
        return f"{max((self.modified - EPOCH) // _MICROSECOND, 0)}-{self.id}"


class Changes(NamedTuple):
    serials: list[Serial]
    #: Where to go on, at once or later.
    position: Position
    has_more: bool


def horizon() -> datetime:
    """No change that later queries cannot see yet is stamped before this. Call it outside a transaction."""
    with connection.cursor() as cursor:
        cursor.execute(_HORIZON, [WRITE_LOCK])
        return cursor.fetchone()[0] or EPOCH


def changes_after(position: Position, size: int, serials: QuerySet[Serial] | None = None) -> Changes:
    """Serials and tombstones in the order of their last change."""
    beyond = RawSQL("(catalog_serial.modified, catalog_serial.id) > (%s, %s)", position, BooleanField())
    chosen = Serial.objects.all() if serials is None else serials
    found = list(chosen.filter(beyond).defer("words").order_by("modified", "id")[: size + 1])
    page = found[:size]
    return Changes(page, Position(page[-1].modified, page[-1].pk) if page else position, len(found) > size)
