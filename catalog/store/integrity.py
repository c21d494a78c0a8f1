"""Comparing what is stored with what follows from the records, and rebuilding it."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from django.contrib.postgres.fields import ArrayField
from django.db import connection, transaction
from django.db.models import Func, TextField

from catalog.models import Serial, sql
from catalog.record import rules
from catalog.store import tables
from catalog.store.derivation import Columns, derive
from catalog.store.drafts import Draft
from catalog.store.lock import writing
from catalog.store.tables import Derivation

_BATCH = 500
_PLAIN_COLUMNS = [name for name in Columns._fields if name != "words"]
_LEXEMES = Func("words", function="tsvector_to_array", output_field=ArrayField(TextField()))
# Only a restored backup may leave out versions, and only the newest revision its content.
_HISTORY = """
    SELECT s.id FROM catalog_serial s WHERE s.id > %s AND s.id <= %s AND NOT (
        (
            SELECT max(version) = s.version AND bool_and((follows OR action = 'backup') AND whole) FROM (
                SELECT version, action, version = lag(version, 1, 0) OVER (ORDER BY version) + 1 AS follows,
                    content IS NOT NULL OR version = s.version AS whole
                FROM catalog_revision WHERE serial_id = s.id
            ) revision
        )
        AND EXISTS (
            SELECT FROM catalog_revision
            WHERE serial_id = s.id AND version = s.version AND (content IS NULL OR content = s.content)
        )
    )
"""
_UPDATE = f"UPDATE catalog_serial SET {', '.join(f'{name} = %s' for name in Columns._fields)} WHERE id = %s"
_LARGEST_ID = 2**63 - 1


@contextmanager
def _snapshot() -> Iterator[None]:
    """Everything read inside is from one moment, so a save in between does not look like a fault."""
    outermost = not connection.in_atomic_block
    with transaction.atomic():
        if outermost:
            sql.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        yield


def _ranges() -> Iterator[tuple[int, int]]:
    """Ranges of ids that leave none out, so that rows of a serial that does not exist are found too."""
    start = -1
    while start < _LARGEST_ID:
        later = Serial.objects.filter(id__gt=start).order_by("id").values_list("id", flat=True)
        end = later[_BATCH:].first() or _LARGEST_ID
        yield start, end
        start = end


def _compare(
    start: int, end: int, drafts: Mapping[int, Draft]
) -> tuple[dict[int, list[str]], dict[int, Columns], list[Derivation]]:
    """The wrong tables of each serial, every serial's right columns, and the live ones' right rows."""
    wrong: dict[int, list[str]] = {}
    columns: dict[int, Columns] = {}
    live: list[Derivation] = []
    serials = Serial.objects.filter(id__gt=start, id__lte=end).defer("words").annotate(lexemes=_LEXEMES)
    for serial in serials:
        draft = drafts.get(serial.pk)
        derived = draft.derived if draft else derive(serial.record, serial.source)
        columns[serial.pk] = right = tables.columns_of(derived, deleted=serial.deleted)
        differs = any(getattr(serial, name) != getattr(right, name) for name in _PLAIN_COLUMNS)
        if differs or set(serial.lexemes) != set(right.words.split()):
            wrong[serial.pk] = ["catalog_serial"]
        if not serial.deleted:
            live.append(
                Derivation(serial.pk, derived, draft.findings if draft else rules.check(serial.record))
            )
    for table, names, rows in tables.derived_rows(live):
        query = f"SELECT {', '.join(names)} FROM {table} WHERE serial_id > %s AND serial_id <= %s"
        for pk in {pk for pk, *_ in set(rows) ^ set(sql.rows(query, [start, end]))}:
            wrong.setdefault(pk, []).append(table)
    return wrong, columns, live


def faults() -> Iterator[str]:
    for ids in _ranges():
        with _snapshot():
            wrong, _, _ = _compare(*ids, {})
            broken = sql.column(_HISTORY, ids)
        for pk in sorted(wrong):
            yield f"Serial {pk}: what is derived from its record is wrong in {', '.join(wrong[pk])}."
        for pk in broken:
            yield f"Serial {pk}: its history has a gap, or does not end in its present record."


def mend(start: int, end: int, drafts: Mapping[int, Draft]) -> int:
    """``rebuild`` for one range of ids. ``drafts`` has what is derived already, by id."""
    with writing(), connection.cursor() as cursor:
        wrong, columns, live = _compare(start, end, drafts)
        cursor.executemany(_UPDATE, [(*columns[pk], pk) for pk in wrong if pk in columns])
        tables.clear_derived(list(wrong))
        tables.insert_derived([derivation for derivation in live if derivation.serial_id in wrong])
    return len(wrong)


def rebuild() -> int:
    """Rewrite the derived rows wherever they are wrong. Returns for how many serials. No record changes."""
    return sum(mend(*ids, {}) for ids in _ranges())
