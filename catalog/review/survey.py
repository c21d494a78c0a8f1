"""Keeping the findings that compare serials up to date.

A survey only reads the register, so writers never wait for it. What they change meanwhile lies beyond the
new watermark, and the next survey examines it.
"""

from datetime import datetime, timedelta

from django.db import connection, transaction
from django.db.models import Max
from django.db.models.functions import Now

from catalog.models import Serial, Survey
from catalog.review import reach
from catalog.review.comparisons import QUERIES
from catalog.search.changes import EPOCH, Position

#: The most changed serials that a page examines while its reader waits.
SMALL_BACKLOG = 500
#: Beyond this many, one pass over everything is cheaper than following each.
LARGE_BACKLOG = 20_000
SURVEY_LOCK = 0x4B65797375727665

_BUSY_PERIOD = timedelta(seconds=20)
_BUSY_CHANGES = 100


def _reached() -> Position:
    watermark, rewind = Survey.objects.values_list("watermark", "rewind").first() or (EPOCH, 0)
    return Position(watermark, rewind=rewind).rewound()


def _changed(watermark: datetime, most: int) -> list[int]:
    later = Serial.objects.filter(modified__gt=watermark).order_by("modified", "id")
    return list(later.values_list("id", flat=True)[:most])


def _take_turn() -> bool:
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_xact_lock(%s)", [SURVEY_LOCK])
        return cursor.fetchone()[0]


def _examine(ids: set[int] | None) -> None:
    """Replace the findings of these serials, or of all."""
    params = {} if ids is None else {"examined": list(ids), "near": list(reach.with_linking(ids))}
    scope = {
        name: f"serial_id = ANY(%({name})s::bigint[])" if params else "TRUE" for name in ("examined", "near")
    }
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM catalog_surveyedfinding WHERE {scope['examined']}", params)
        for rule, query in QUERIES.items():
            cursor.execute(
                "INSERT INTO catalog_surveyedfinding (rule, serial_id, field, subject, other_id)"
                f" SELECT %(rule)s, * FROM ({query.format_map(scope)}) found",
                {"rule": rule, **params},
            )
        if ids is None:
            cursor.execute("ANALYZE catalog_surveyedfinding")


@transaction.atomic
def run(*, everything: bool = False, only_small: bool = False) -> bool:
    """Whether the findings are now up to date. They are not if another survey is at work."""
    if not everything and not _changed(_reached().modified, 1):
        return True
    if not _take_turn():
        return False
    watermark, _, rewind = _reached()
    newest = Serial.objects.aggregate(newest=Max("modified"))["newest"] or EPOCH
    most = SMALL_BACKLOG if only_small else LARGE_BACKLOG
    changed = _changed(watermark, most + 1)
    if only_small and len(changed) > most:
        return False
    _examine(None if everything or len(changed) > most else reach.affected(changed, watermark))
    Survey.objects.update_or_create(pk=1, defaults={"watermark": newest, "rewind": rewind or 0})
    return True


def run_if_quiet() -> bool:
    """Leave the machine to an import that is still pouring in. People's edits are too few to count."""
    recent = Serial.objects.filter(modified__gt=Now() - _BUSY_PERIOD, modified__lte=Now() + _BUSY_PERIOD)
    return not recent.order_by("modified", "id")[_BUSY_CHANGES:].exists() and run()
