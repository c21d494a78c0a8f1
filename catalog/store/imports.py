"""Finding the stored serial that each imported record is about, before the write path checks it.

A catalogue record is found by its ZDB-ID or record number. A row of a title list, such as KBART, is found by
ISSN and title. It changes only a serial that a list made; any other serial that it matches is left alone.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from catalog.models import Revision, SearchKey, Serial
from catalog.record import (
    Record,
    description,
    heading,
    indexes,
    indexing,
    record_type,
    staff_remarks,
    tags,
    titles,
)
from catalog.record.definitions import OWN_NUMBER, Role
from catalog.record.links import Relation, links
from catalog.record.messages import Message, gettext_noop
from catalog.search.links import link_to
from catalog.store import bare_numbers, former_numbers
from catalog.store.changes import Change, ImportRun
from catalog.store.drafts import Draft, draft_import
from catalog.store.pending import Known, PendingChange, Round, StoredSerial, load, numbers_of
from catalog.store.refusals import ConflictError, RefusedError

_IDENTIFYING_ROLES = (OWN_NUMBER | Role.CANCELLED).value
_LEFT_ALONE = gettext_noop("This is serial %(id)s, “%(title)s”. A list does not change it.")
_OTHER_TITLE = gettext_noop("Serial %(id)s has the same ISSN, but the title “%(title)s”.")
_SUPERSEDED = gettext_noop(
    "Serial %(id)s agreed with this row until a later import changed it. Overwrite to take the row again."
)


def issns_of(draft: Draft) -> list[str]:
    """The search keys of the numbers by which a row finds this record."""
    return [key.value for key in draft.derived.keys if key.roles & _IDENTIFYING_ROLES]


def _is_mostly_in(title: str, words: Sequence[str]) -> bool:
    """Short words such as "of" count only in a title that has no others."""
    every = set(titles.words(title))
    long_words = {word for word in every if len(word) > 3} or every
    return 2 * len(long_words.intersection(words)) > len(long_words)


def _has_title(record: Record, title: str) -> bool:
    """Lists shorten titles and add subtitles, but they also put an ISSN in the wrong row."""
    held = [*indexing.title_words(record), *indexing.key_title_words(record)]
    return _is_mostly_in(title, held) or _is_mostly_in(description.title(record), titles.words(title))


def _notice(template: str, serial: StoredSerial) -> tuple[Message, ...]:
    about = {"id": serial.merged_into_id or serial.id, "title": heading.full_title(serial.record)}
    return (Message(template, about),)


class ListRows:
    """The rows of one round, with the serials that hold their ISSNs or that they link to."""

    def __init__(self, rows: Sequence[Draft]) -> None:
        self._addresses = {row.derived.columns.address for row in rows}
        numbers = {key.value for row in rows for key in row.derived.keys}
        keys = SearchKey.objects.filter(index=indexes.ISSN.stored_key, value__any_of=numbers)
        self._ids_by_issn: dict[str, list[int]] = {}
        for held in keys.values_list("value", "roles", "serial", named=True):
            if held.roles & _IDENTIFYING_ROLES:
                self._ids_by_issn.setdefault(held.value, []).append(held.serial)
        targets = {link.target_address for row in rows for link in row.derived.links}
        candidates = [serial_id for found in self._ids_by_issn.values() for serial_id in found]
        self._known = load([*candidates, *filter(None, targets)])

    def match(self, change: Change, row: Draft, found: StoredSerial | None) -> PendingChange:
        """``found`` is the serial that has the row's ZDB-ID, or the record number made for it."""
        if found is None and not any(key.value in self._ids_by_issn for key in row.derived.keys):
            return PendingChange(change, None, row)
        record, columns = row.record, row.derived.columns
        # A ZDB-ID that is not here means another serial, such as an earlier title with the same ISSN.
        candidates = (
            [] if found or columns.zdb_id else self._with_issns(issns_of(row), record_type.medium(record))
        )
        found = found or next((one for one in candidates if _has_title(one.record, columns.title)), None)
        if found is None:
            linked = self._linked(record, record, row.source)
            draft = row if linked == record else draft_import(linked, row.source)
            return PendingChange(
                change, None, draft, notices=_notice(_OTHER_TITLE, candidates[0]) if candidates else ()
            )
        if found.address == columns.address and not found.merged_into_id:
            return self._update(change, record, found)
        if found.deleted and not found.merged_into_id:
            refusal = ConflictError(gettext_noop("This serial is deleted. Restore it first."))
            return PendingChange(change, found, row, refusal=refusal)
        return PendingChange(change, found, row, unchanged=True, notices=_notice(_LEFT_ALONE, found))

    def _with_issns(self, numbers: Sequence[str], medium: str) -> list[StoredSerial]:
        """The likeliest first: in that medium, then with a title that still runs."""

        def rank(serial: StoredSerial) -> tuple[bool, bool, int]:
            record = serial.record
            return record_type.medium(record) != medium, description.has_ceased(record), serial.id

        ids = {serial_id for number in numbers for serial_id in self._ids_by_issn.get(number, ())}
        return sorted((self._known[serial_id] for serial_id in ids), key=rank)

    def _linked(self, record: Record, row: Record, source: str) -> Record:
        """Point the link to the row's other edition at the stored serial that has that edition's ISSN."""
        link = next((one for one in reversed(links(row)) if one.relation is Relation.PARALLEL), None)
        if not link or not link.record_number or link.record_number in self._known:
            return record
        numbers = [indexing.number_key(number) for number in row.values(tags.PARALLEL_ISSN, "0")]
        candidates = self._with_issns(numbers, "print" if record_type.medium(row) == "online" else "online")
        target = next((one for one in candidates if _has_title(one.record, description.title(row))), None)
        if target is None or link.field not in record.fields:
            return record
        edition = Serial(content=target.content, address=target.address, zdb_id=target.zdb_id)
        field = link_to(edition, Relation.PARALLEL, source, phrase=link.phrase, note=link.note)
        linked = {number for one in links(record) for number in (one.zdb_id, one.record_number) if number}
        return record.swap(link.field, field if linked.isdisjoint((target.zdb_id, field.get("9"))) else None)

    def _update(self, change: Change, row: Record, serial: StoredSerial) -> PendingChange:
        def applied(record: Record) -> Draft:
            assert change.merge
            return draft_import(self._linked(change.merge.apply(record), row, serial.source), serial.source)

        assert change.run
        draft = applied(serial.record)
        if draft.content == serial.content or change.run.overwrite or serial.edited_locally or serial.deleted:
            return PendingChange(change, serial, draft)
        # Two lists that disagree would otherwise take turns at every import.
        if any(applied(one.record).content == one.content for one in self._history.get(serial.id, ())):
            return PendingChange(change, serial, draft, unchanged=True, notices=_notice(_SUPERSEDED, serial))
        return PendingChange(change, serial, draft)

    @cached_property
    def _history(self) -> dict[int, list[Revision]]:
        revisions: dict[int, list[Revision]] = {}
        changed = Revision.objects.filter(serial__address__any_of=self._addresses, serial__version__gt=1)
        for revision in changed.only("serial", "version", "content"):
            revisions.setdefault(revision.serial_id, []).append(revision)
        return revisions


def _is_list_row(change: Change) -> bool:
    return change.merge is not None and change.merge.from_list


def _match(change: Change, draft: Draft, known: Known, rows: ListRows | None) -> PendingChange:
    columns = draft.derived.columns
    existing = known.get(columns.zdb_id or "") or known.get(columns.address or "")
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
    elif existing and existing.import_run != run.id and not (pending.change.delete or run.current):
        # A file with two versions of one record would otherwise change it twice at every import.
        pending.unchanged = pending.draft.digest in existing.import_digests.split()


def import_rounds(changes: Mapping[int, Change]) -> Iterator[Round]:
    """Call it under the write lock, so that two imports cannot both find a serial missing and create it."""
    drafts = {position: _import_draft(change) for position, change in changes.items()}
    drafts |= former_numbers.renumbered(drafts, changes)
    while drafts:
        placed = bare_numbers.placed(drafts, changes)
        current = drafts | {position: one for position, one in placed.items() if isinstance(one, Draft)}
        known = load([number for draft in current.values() for number in numbers_of(draft)])
        listed = [draft for position, draft in drafts.items() if _is_list_row(changes[position])]
        rows = ListRows(listed) if listed else None
        ready: dict[int, PendingChange] = {}
        touched: set[int | str] = set()
        has_records = False
        for position, draft in current.items():
            change = changes[position]
            pending = _match(change, draft, known, rows)
            if isinstance(refusal := placed.get(position), ConflictError):
                pending.refusal = refusal
            keys = [*pending.keys, *issns_of(pending.draft)] if rows else pending.keys
            # Any record before a list's row may be the other edition, to which the row must link.
            is_row = _is_list_row(change)
            has_records = has_records or not is_row
            if touched.isdisjoint(keys) and not (is_row and has_records):
                ready[position] = pending
                if change.run and (pending.existing or change.delete) and pending.is_open:
                    _keep_staff_remarks(pending)
                    _protect_local_edits(pending, change.run)
            touched.update(keys)
        yield Round(ready, known)
        drafts = {position: draft for position, draft in drafts.items() if position not in ready}
