"""Bringing the stored records and their derived rows up to this release, in batches.

``DataVersion`` says how far that has come, and is saved with each batch. So it goes on after a kill.
"""

import logging
import time
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from catalog.formats.pica import normalized
from catalog.models import DataVersion, Serial
from catalog.store import former_numbers, integrity, tables
from catalog.store.changes import Change
from catalog.store.drafts import Draft, draft_stored, up_to_date
from catalog.store.lock import writing
from catalog.store.pending import PendingChange, last_imports, load
from catalog.store.rights import Actor

logger = logging.getLogger(__name__)

#: Raise it when stored records are read differently, or anything that is derived from them changes.
VERSION = 1

_BATCH = 400
#: Another process that has stored no batch for this long is taken to have stopped.
_SECONDS_OF_PATIENCE = 10
_ACTOR = Actor("(upgrade)")


class _Row(NamedTuple):
    id: int
    version: int
    content: str
    source: str
    deleted: bool
    #: For a serial that was edited here, what an import last made it.
    imported: str | None


class Batch(NamedTuple):
    #: It holds all serials with ids above this one, up to its last.
    after: int
    rows: list[_Row]


class Prepared(NamedTuple):
    after: int
    #: By id, each with the version that it was made from.
    drafts: dict[int, tuple[int, Draft]]


Spread = Callable[[Callable[[Batch], Prepared], Iterable[Batch]], Iterator[Prepared]]


def _state() -> DataVersion:
    return DataVersion.objects.first() or DataVersion(pk=1)


def is_due() -> bool:
    return _state().version < VERSION


def _reached() -> int:
    """The last id that is done. What an upgrade to an earlier version has done does not count."""
    state = _state()
    return state.reached if state.target == VERSION else 0


def progress() -> tuple[int, int]:
    """How many serials are done, and how many there are."""
    return Serial.objects.filter(id__lte=_reached()).count(), Serial.objects.count()


def _rows(after: int, count: int) -> list[_Row]:
    columns = ("id", "version", "content", "source", "deleted", "edited_locally")
    found = list(Serial.objects.filter(id__gt=after).order_by("id").values_list(*columns)[:count])
    imported = last_imports([pk for pk, *_, edited in found if edited])
    return [_Row._make((*row[:-1], imported.get(row[0], "") if row[-1] else None)) for row in found]


def _batches(after: int) -> Iterator[Batch]:
    while rows := _rows(after, _BATCH):
        yield Batch(after, rows)
        after = rows[-1].id


def _draft(row: _Row) -> Draft:
    record = normalized.deserialise(row.content)
    # A tombstone is upgraded when it is restored: a new version would announce its deletion again.
    if not row.deleted:
        try:
            return draft_stored(up_to_date(record, row.imported), row.source)
        except Exception:
            # One record must not keep the whole register shut.
            logger.exception("Serial %s cannot be read again, and stays as it is.", row.id)
    return draft_stored(record, row.source)


def prepare(batch: Batch) -> Prepared:
    """It needs no database."""
    return Prepared(batch.after, {row.id: (row.version, _draft(row)) for row in batch.rows})


def _store(batch: Prepared) -> int:
    """Returns how many records changed. Nothing can refuse them, and no other serial changes with them."""
    known, drafts, changed = load(list(batch.drafts)), {}, []
    for pk, (version, draft) in batch.drafts.items():
        drafts[pk] = draft if known[pk].version == version else _draft(_rows(pk - 1, 1)[0])
        if not known[pk].deleted and drafts[pk].content != known[pk].content:
            changed.append(PendingChange(Change(upgrade=True), known[pk], drafts[pk]))
    if changed:
        tables.store(_ACTOR, changed)
    last = max(batch.drafts)
    former_numbers.remember(batch.after, last)
    if len(changed) < len(drafts):
        integrity.mend(batch.after, last, drafts)
    DataVersion(pk=1, version=_state().version, target=VERSION, reached=last).save()
    return len(changed)


def _wait_for_other_process(on_progress: Callable[[int], object]) -> None:
    reached, moved = _reached(), time.monotonic()
    while is_due() and time.monotonic() - moved < _SECONDS_OF_PATIENCE:
        time.sleep(0.2)
        if (now := _reached()) > reached:
            on_progress(Serial.objects.filter(id__gt=reached, id__lte=now).count())
            reached, moved = now, time.monotonic()


def run(spread: Spread, on_progress: Callable[[int], object], finish: Callable[[], object]) -> int:
    """Returns how many records this process changed.

    ``spread`` is like ``map``. ``on_progress`` gets the number of serials in each finished batch.
    ``finish`` runs once after the last, in the transaction that raises the version.
    """
    changed = 0
    while is_due():
        for batch in spread(prepare, _batches(_reached())):
            with writing():
                overtaken = not is_due() or _reached() != batch.after
                changed += 0 if overtaken else _store(batch)
            if overtaken:
                on_progress(Serial.objects.filter(id__gt=batch.after, id__lte=_reached()).count())
                _wait_for_other_process(on_progress)
                break
            on_progress(len(batch.drafts))
        else:
            with writing():
                if is_due():
                    finish()
                    DataVersion(pk=1, version=VERSION, target=VERSION, reached=_reached()).save()
    return changed
