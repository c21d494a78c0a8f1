"""Finding the stored serial that each change is about."""

from collections.abc import Iterator, Mapping

from catalog.record import Record, staff_remarks
from catalog.record.messages import gettext_noop
from catalog.store.changes import Change, ImportRun
from catalog.store.drafts import Draft, draft_import
from catalog.store.list_rows import ListRows, issns_of
from catalog.store.refusals import ConflictError, RefusedError
from catalog.store.steps import Known, PendingChange, Round, load, numbers_of


def _is_list_row(change: Change) -> bool:
    return change.merge is not None and change.merge.from_list


def _match(change: Change, draft: Draft, known: Known, rows: ListRows | None) -> PendingChange:
    existing = next((known[number] for number in numbers_of(draft) if number in known), None)
    if rows and _is_list_row(change):
        return rows.match(change, draft, existing)
    if change.delete and existing:
        draft = draft_import(existing.record, existing.source)
    elif change.merge and existing:
        draft = draft_import(change.merge.apply(existing.record), existing.source)
    return PendingChange(change, existing, draft)


def _import_draft(change: Change) -> Draft:
    return change.record if isinstance(change.record, Draft) else draft_import(change.record or Record())


def _keep_staff_remarks(pending: PendingChange) -> None:
    """A public export has none, and importing it must not remove them."""
    if pending.existing and not pending.change.delete and not pending.changes_nothing:
        present = pending.existing.record
        if staff_remarks.of(present) and not staff_remarks.of(incoming := pending.draft.record):
            pending.revise(staff_remarks.put_back(incoming, present))


def _protect_local_edits(pending: PendingChange, run: ImportRun) -> None:
    existing = pending.existing
    if pending.changes_nothing:
        pending.unchanged = True
    elif existing and existing.merged_into_id:
        pending.refusal = RefusedError(
            gettext_noop("This record was merged into serial %(id)s here. An import does not bring it back."),
            id=existing.merged_into_id,
        )
    elif existing and existing.edited_locally:
        if not run.overwrite:
            pending.refusal = ConflictError(
                gettext_noop(
                    "Conflict: serial %(id)s was edited here, and the import does not overwrite it."
                ),
                id=existing.id,
            )
    elif existing and existing.import_run != run.id and not pending.change.delete:
        # A file with two versions of one record would otherwise change it twice at every import.
        pending.unchanged = pending.draft.digest in existing.import_digests.split()


def import_rounds(changes: Mapping[int, Change]) -> Iterator[Round]:
    """Call it under the write lock, so that two imports cannot both find a serial missing and create it."""
    drafts = {position: _import_draft(change) for position, change in changes.items()}
    while drafts:
        known = load([number for draft in drafts.values() for number in numbers_of(draft)])
        listed = [draft for position, draft in drafts.items() if _is_list_row(changes[position])]
        rows = ListRows(listed) if listed else None
        ready: dict[int, PendingChange] = {}
        touched: set[int | str] = set()
        has_records = False
        for position, draft in drafts.items():
            change = changes[position]
            pending = _match(change, draft, known, rows)
            keys = [*pending.keys, *issns_of(pending.draft)] if rows else pending.keys
            # Any record before a list's row may be the other edition, to which the row must link.
            is_row = _is_list_row(change)
            has_records = has_records or not is_row
            if touched.isdisjoint(keys) and not (is_row and has_records):
                ready[position] = pending
                if pending.is_open and change.run:
                    _keep_staff_remarks(pending)
                    _protect_local_edits(pending, change.run)
            touched.update(keys)
        yield Round(ready, known)
        drafts = {position: draft for position, draft in drafts.items() if position not in ready}
