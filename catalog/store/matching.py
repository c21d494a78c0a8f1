"""Finding the stored serial that each change is about."""

from collections.abc import Iterator, Mapping, Sequence

from django.db import connection

from catalog.models.lookups import any_of, array
from catalog.record import Record
from catalog.record.messages import gettext_noop
from catalog.store.changes import Change
from catalog.store.drafts import Draft, draft_edit, draft_import
from catalog.store.list_rows import ListRows, issns_of
from catalog.store.refusals import ConflictError, NotFoundError, RefusedError, StaleVersionError
from catalog.store.steps import Existing, Step

_SELECT = f"""
    SELECT {", ".join(Existing._fields)} FROM catalog_serial
    WHERE id = {any_of("bigint")} OR zdb_id = {any_of("text")} OR address = {any_of("text")}
"""
_LARGEST_ID = 2**63 - 1

#: Serials by id, ZDB-ID and address. The three kinds of key never look alike.
Known = dict[int | str, Existing]


def numbers_of(draft: Draft) -> list[str]:
    """The ZDB-ID first, because it decides."""
    return [number for number in draft.derived.columns[:2] if number]


def load(keys: Sequence[int | str]) -> Known:
    ids = [key for key in keys if isinstance(key, int) and abs(key) <= _LARGEST_ID]
    zdb_ids = [key for key in keys if isinstance(key, str) and key[0].isdigit() and ":" not in key]
    addresses = [key for key in keys if isinstance(key, str) and (":" in key or not key[0].isdigit())]
    with connection.cursor() as cursor:
        cursor.execute(_SELECT, [array(ids), array(zdb_ids), array(addresses)])
        found = [Existing(*row) for row in cursor.fetchall()]
    return {key: serial for serial in found for key in (serial.id, serial.zdb_id, serial.address) if key}


def _edit_refusal(change: Change, existing: Existing | None) -> RefusedError | None:
    if change.serial_id is None:
        return None
    if existing is None:
        return NotFoundError(gettext_noop("There is no serial %(id)s."), id=change.serial_id)
    if change.version != existing.version:
        return StaleVersionError(existing.version)
    if existing.deleted and not change.restore:
        return ConflictError(gettext_noop("This serial is deleted. Restore it first."))
    if change.restore and not existing.deleted:
        return ConflictError(gettext_noop("This serial is not deleted."))
    return None


def _edit_step(change: Change, known: Known) -> Step:
    existing = known.get(change.serial_id) if change.serial_id is not None else None
    before = existing.record if existing else None
    given = change.record.record if isinstance(change.record, Draft) else change.record
    record = given if given is not None else before or Record()
    draft = draft_edit(record, existing.source if existing else None, before=before)
    return Step(change, existing, draft, refusal=_edit_refusal(change, existing))


def _is_list_row(change: Change) -> bool:
    return change.merge is not None and change.merge.from_list


def _import_step(change: Change, draft: Draft, known: Known, rows: ListRows | None) -> Step:
    existing = next((known[number] for number in numbers_of(draft) if number in known), None)
    if rows and _is_list_row(change):
        return rows.step(change, draft, existing)
    if change.delete and existing:
        draft = draft_import(existing.record, existing.source)
    elif change.merge and existing:
        draft = draft_import(change.merge.apply(existing.record), existing.source)
    return Step(change, existing, draft)


def _import_draft(change: Change) -> Draft:
    return change.record if isinstance(change.record, Draft) else draft_import(change.record or Record())


def _round(
    changes: Sequence[Change], waiting: Sequence[int], drafts: Mapping[int, Draft]
) -> tuple[list[tuple[int, Step]], list[int], Known]:
    """The steps that can go now, the places of those that must wait, and the serials that were loaded."""
    wanted: list[int | str] = [pk for at in waiting if (pk := changes[at].serial_id) is not None]
    wanted += [number for at in waiting if at in drafts for number in numbers_of(drafts[at])]
    known = load(wanted) if wanted else {}
    listed = [drafts[at] for at in waiting if _is_list_row(changes[at])]
    rows = ListRows(listed, load) if listed else None
    steps: list[tuple[int, Step]] = []
    later: list[int] = []
    touched: set[int | str] = set()
    has_records = False
    for at in waiting:
        change = changes[at]
        step = _import_step(change, drafts[at], known, rows) if at in drafts else _edit_step(change, known)
        keys: list[int | str] = [*numbers_of(step.draft), *([step.existing.id] if step.existing else [])]
        if rows:
            keys += issns_of(step.draft)
        # Any record before a list's row may be the other edition, to which the row must link.
        is_row = _is_list_row(change)
        has_records = has_records or not is_row
        if touched.isdisjoint(keys) and not (is_row and has_records):
            steps.append((at, step))
        else:
            later.append(at)
        touched.update(keys)
    return steps, later, known


def rounds(changes: Sequence[Change]) -> Iterator[tuple[list[tuple[int, Step]], Known]]:
    """The steps with their places in the batch, in rounds that touch no serial twice.

    A change that waits for a later round sees what the earlier one stored. The serials that hold
    any of a round's numbers come with it.
    """
    drafts = {at: _import_draft(change) for at, change in enumerate(changes) if change.run}
    waiting = list(range(len(changes)))
    while waiting:
        steps, waiting, known = _round(changes, waiting, drafts)
        # An edit's draft is made from the stored record, so its numbers were not known before.
        edited = [number for at, step in steps if at not in drafts for number in numbers_of(step.draft)]
        missing = [number for number in edited if number not in known]
        yield steps, known | load(missing) if missing else known
