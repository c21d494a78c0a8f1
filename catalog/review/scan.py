"""Scanning the register for findings that compare serials. After the first scan, only changes are followed.

A scan only reads the register, so writers never wait for it. What they change meanwhile lies beyond the
new watermark, and the next scan examines it. The tables and the job call a scan a survey.
"""

from collections.abc import Collection
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import Max
from django.db.models.functions import Now

from catalog.formats.pica import normalized
from catalog.models import Serial, Survey, sql
from catalog.record import description, identifiers, indexing
from catalog.record.rules.content import LONGEST_RECORD_NUMBER
from catalog.review.comparisons import LINKS, OWN_KEY, QUERIES
from catalog.search.changes import EPOCH, Position

#: The most changed serials that a page examines while its reader waits.
SMALL_BACKLOG = 500
#: Beyond this many, one pass over everything is cheaper than following each.
LARGE_BACKLOG = 20_000
SCAN_LOCK = 0x4B65797375727665

_BUSY_PERIOD = timedelta(seconds=20)
_BUSY_CHANGES = 100


def _last_position() -> Position:
    watermark, rewind = Survey.objects.values_list("watermark", "rewind").first() or (EPOCH, 0)
    return Position(watermark, rewind=rewind).rewound()


def _changed(watermark: datetime, limit: int) -> list[int]:
    later = Serial.objects.filter(modified__gt=watermark).order_by("modified", "id")
    return list(later.values_list("id", flat=True)[:limit])


def _replace_findings(ids: set[int] | None) -> None:
    """Of these serials, or of all."""
    params = {} if ids is None else {"examined": list(ids), "near": list(_with_linking(ids))}
    scope = {
        name: f"serial_id = ANY(%({name})s::bigint[])" if params else "TRUE" for name in ("examined", "near")
    }
    sql.execute(f"DELETE FROM catalog_surveyedfinding WHERE {scope['examined']}", params)
    for rule, query in QUERIES.items():
        sql.execute(
            "INSERT INTO catalog_surveyedfinding (rule, serial_id, field, subject, other_id)"
            f" SELECT %(rule)s, * FROM ({query.format_map(scope)}) found",
            {"rule": rule, **params},
        )
    if ids is None:
        sql.execute("ANALYZE catalog_surveyedfinding")


@transaction.atomic
def run(*, everything: bool = False, only_small: bool = False) -> bool:
    """Whether the findings are now up to date. They are not if another scan is at work."""
    if not everything and not _changed(_last_position().modified, 1):
        return True
    if not sql.value("SELECT pg_try_advisory_xact_lock(%s)", [SCAN_LOCK]):
        return False
    position = _last_position()
    watermark = position.modified
    newest = Serial.objects.aggregate(newest=Max("modified"))["newest"] or EPOCH
    limit = SMALL_BACKLOG if only_small else LARGE_BACKLOG
    changed = _changed(watermark, limit + 1)
    if only_small and len(changed) > limit:
        return False
    _replace_findings(None if everything or len(changed) > limit else _affected(changed, watermark))
    Survey.objects.update_or_create(pk=1, defaults={"watermark": newest, "rewind": position.rewind or 0})
    return True


def run_if_quiet() -> bool:
    """Not while an import is running. People's edits are too few to be taken for one."""
    recent = Serial.objects.filter(modified__gt=Now() - _BUSY_PERIOD, modified__lte=Now() + _BUSY_PERIOD)
    return not recent.order_by("modified", "id")[_BUSY_CHANGES:].exists() and run()


_IDS = "ANY(%(ids)s::bigint[])"
# Every version that a scan may have seen: each one that a change after the watermark replaced.
_REPLACED = f"""
    SELECT replaced.content, serial.source FROM catalog_revision later
    JOIN catalog_revision replaced
        ON (replaced.serial_id, replaced.version) = (later.serial_id, later.version - 1)
    JOIN catalog_serial serial ON serial.id = later.serial_id
    WHERE later.serial_id = {_IDS} AND later.at > %(watermark)s
"""
_LINKING = f"""
    WITH number AS (
        SELECT unnest(ARRAY[zdb_id, address]) AS number FROM catalog_serial
        WHERE id = {_IDS} OR merged_into_id = {_IDS}
        UNION SELECT unnest(%(numbers)s::text[])
    )
    SELECT serial_id FROM catalog_link JOIN number ON target_zdb_id = number
    UNION SELECT serial_id FROM catalog_link JOIN number ON target_address = number
"""
_RELATED = f"""
    SELECT target FROM {LINKS} link WHERE serial_id = {_IDS} AND target IS NOT NULL
    UNION SELECT serial_id FROM catalog_surveyedfinding WHERE other_id = {_IDS}
    UNION SELECT serial_id FROM catalog_searchkey WHERE {OWN_KEY} AND value IN (
        SELECT value FROM catalog_searchkey WHERE {OWN_KEY} AND serial_id = {_IDS}
        UNION SELECT unnest(%(issns)s::text[])
    )
    UNION SELECT serial_id FROM catalog_authorisedissn
    WHERE issn IN (SELECT issn FROM catalog_authorisedissn WHERE serial_id = {_IDS})
    UNION SELECT serial_id FROM catalog_authorisedissn WHERE authorised AND identity IN (
        SELECT identity FROM catalog_authorisedissn WHERE authorised AND serial_id = {_IDS}
    )
"""


def _former_numbers(changed: Collection[int], watermark: datetime) -> tuple[set[str], set[str]]:
    """The identifiers and ISSNs that the serials had. One that is given up leaves no row to follow."""
    numbers, issns = set(), set()
    for content, source in sql.rows(_REPLACED, {"ids": list(changed), "watermark": watermark}):
        record = normalized.deserialise(content)
        number = identifiers.record_number(record)[:LONGEST_RECORD_NUMBER]
        # A revision does not say which catalogue it came from, and a number too many does no harm.
        sources = {source, identifiers.source(record), identifiers.DNB, identifiers.K10PLUS}
        numbers |= {identifiers.address(number, one) for one in sources if number}
        numbers.add(identifiers.zdb_id(record) or "")
        issns |= set(map(indexing.number_key, description.own_issns(record)))
    return numbers - {""}, issns


def _with_linking(ids: Collection[int], former_numbers: Collection[str] = ()) -> set[int]:
    """These serials, and those that link to them."""
    return {*ids, *sql.column(_LINKING, {"ids": list(ids), "numbers": list(former_numbers)})}


def _affected(changed: Collection[int], watermark: datetime) -> set[int]:
    """The serials whose findings may be different now."""
    numbers, issns = _former_numbers(changed, watermark)
    # A link to a changed serial may now lead elsewhere, so its owner counts as changed too.
    moved = _with_linking(changed, numbers)
    return moved.union(sql.column(_RELATED, {"ids": list(moved), "issns": list(issns)}))
