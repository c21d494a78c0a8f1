"""The change feed: serials in the order of their last change, read so that none is missed."""

import re
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from django.db.models import BooleanField, QuerySet
from django.db.models.expressions import RawSQL
from django.utils import timezone

from catalog.models import Rewind, Serial, sql
from catalog.store.clock import TOLERANCE
from catalog.store.lock import WRITE_LOCK

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)

_MICROSECOND = timedelta(microseconds=1)
_POSITION = re.compile(r"([0-9]{1,17})-([0-9]{1,18})(?:-([0-9]{1,18}))?")
# A client may have been told the wrong time this long before the first wrong stamp, or after the last.
_MARGIN = timedelta(days=1)
# With no writer at work, the next stamp will be later than now. A writer at work stamps later than
# all that is committed. The lock is only tried, and is gone with the statement, so no one queues.
_HORIZON = """
    SELECT CASE WHEN pg_try_advisory_xact_lock_shared(%s) THEN statement_timestamp()
                ELSE (SELECT max(modified) FROM catalog_serial) END
"""


class Position(NamedTuple):
    """A place in the order of changes. A batch shares one timestamp, so the id is part of it."""

    modified: datetime
    id: int = 0
    #: The id of the last ``Rewind`` that it takes into account. None for a time that a client chose.
    rewind: int | None = None

    @classmethod
    def read(cls, text: str) -> "Position | None":
        match = _POSITION.fullmatch(text)
        return cls(EPOCH + int(match[1]) * _MICROSECOND, int(match[2]), int(match[3] or 0)) if match else None

    def __str__(self) -> str:
        place = f"{max((self.modified - EPOCH) // _MICROSECOND, 0)}-{self.id}"
        return f"{place}-{self.rewind}" if self.rewind else place

    def rewound(self) -> "Position":
        """Moved back if a clock repair has changed timestamps since. Call it before reading serials."""
        rewinds = list(Rewind.objects.order_by("pk"))
        last = rewinds[-1].pk if rewinds else 0
        if self.rewind is None:
            missed = [one for one in rewinds if one.first - _MARGIN <= self.modified <= one.last + _MARGIN]
            if self.modified > timezone.now() + TOLERANCE:
                missed += rewinds[-1:]
        elif self.rewind > last:
            return Position(EPOCH, 0, last)  # It stems from a later state than the backup that was restored.
        else:
            missed = [one for one in rewinds if one.pk > self.rewind]
        return Position(*min([(self.modified, self.id), *((one.at, 0) for one in missed)]), last)


class Changes(NamedTuple):
    serials: list[Serial]
    #: Where to go on, at once or later.
    position: Position
    has_more: bool


def horizon() -> datetime:
    """Every change stamped before this time is visible already. Call it outside a transaction."""
    return sql.value(_HORIZON, [WRITE_LOCK]) or EPOCH


def changes_after(position: Position, size: int, serials: QuerySet[Serial] | None = None) -> Changes:
    """Serials and tombstones in the order of their last change."""
    position = position.rewound()
    beyond = RawSQL(
        "(catalog_serial.modified, catalog_serial.id) > (%s, %s)",
        (position.modified, position.id),
        BooleanField(),
    )
    chosen = Serial.objects.all() if serials is None else serials
    found = list(chosen.filter(beyond).defer("words").order_by("modified", "id")[: size + 1])
    page = found[:size]
    if page:
        position = position._replace(modified=page[-1].modified, id=page[-1].pk)
    return Changes(page, position, len(found) > size)
