"""A change inside the write path, with its stored serial, and rounds: batches that touch no serial twice."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from catalog.formats.marc.mapping.upgrading import is_outdated
from catalog.formats.pica import normalized
from catalog.models import Revision, sql
from catalog.models.lookups import any_of, array
from catalog.record import Record
from catalog.record.messages import Message, gettext_noop
from catalog.record.rules import Finding
from catalog.store.changes import Change, Outcome, Status
from catalog.store.drafts import Draft, draft_edit, draft_import, up_to_date
from catalog.store.refusals import ConflictError, NotFoundError, RefusedError, StaleVersionError


class StoredSerial(NamedTuple):
    """The stored serial that a change is about. Its fields are named as in the model."""

    id: int
    version: int
    content: str
    deleted: bool
    modified: datetime
    source: str
    edited_locally: bool
    import_run: int | None
    import_digests: str
    zdb_id: str | None
    address: str | None
    merged_into_id: int | None

    @property
    def record(self) -> Record:
        return normalized.deserialise(self.content)


@dataclass(slots=True)
class PendingChange:
    """The checks and the hook fill it in, until it is refused, found to change nothing, or stored."""

    change: Change
    existing: StoredSerial | None
    draft: Draft
    #: Findings that this change brings in. An error among them refuses it, unless it is an import's.
    findings: list[Finding] = field(default_factory=list)
    #: The records of serials that are merged into this one. What they had wrong is not brought in.
    absorbed: list[Record] = field(default_factory=list)
    refusal: RefusedError | None = None
    unchanged: bool = False
    #: What the hook has to say about a change that it revised.
    notices: tuple[Message, ...] = ()
    #: The ISSNs that the hook put in the place of ``/n/``.
    assigned: list[str] = field(default_factory=list)
    #: Set for a new serial when it is stored.
    new_id: int | None = None

    @property
    def serial_id(self) -> int | None:
        return self.existing.id if self.existing else self.new_id

    @property
    def keys(self) -> list[int | str]:
        """The id and numbers that no other change of its round may have."""
        numbers = numbers_of(self.draft)
        return [*numbers, self.existing.id] if self.existing else [*numbers]

    @property
    def changes_nothing(self) -> bool:
        """Whether the register already is as the change would leave it."""
        existing = self.existing
        if self.change.delete:
            return existing is None or existing.deleted
        return existing is not None and not existing.deleted and existing.content == self.draft.content

    @property
    def is_open(self) -> bool:
        """Still to be stored."""
        return self.refusal is None and not self.unchanged

    @property
    def live_before(self) -> Record:
        """The record that the register shows before the change: empty if new or deleted."""
        return self.existing.record if self.existing and not self.existing.deleted else Record()

    @property
    def live_after(self) -> Record:
        return Record() if self.change.delete else self.draft.record

    @property
    def earlier_records(self) -> list[Record]:
        # A restored backup leaves empty tombstones, which excuse no error.
        return [self.existing.record, *self.absorbed] if self.existing and self.existing.content else []

    @property
    def next_version(self) -> int:
        return self.existing.version + 1 if self.existing else 1

    def revise(self, record: Record) -> None:
        """Store another record instead. It is checked like any other."""
        self.draft = (draft_import if self.change.run else draft_edit)(record, self.draft.source)

    def repeat_of(self, serial_id: int, number: str) -> None:
        """Store nothing, and answer with what an earlier request created."""
        self.existing, self.unchanged, self.assigned = load([serial_id])[serial_id], True, [number]

    def outcome(self) -> Outcome:
        if self.is_open:
            status = Status.UPDATED if self.existing else Status.CREATED
            return Outcome(
                status,
                self.serial_id,
                self.next_version,
                self.findings,
                notices=self.notices,
                content_before=self.existing.content if self.existing and not self.existing.deleted else "",
                content_after="" if self.change.delete else self.draft.content,
                assigned=tuple(self.assigned),
            )
        status = Status.REFUSED if self.refusal else Status.UNCHANGED
        version = self.existing.version if self.existing else None
        assigned = () if self.refusal else tuple(self.assigned)
        return Outcome(
            status, self.serial_id, version, self.findings, self.refusal, self.notices, assigned=assigned
        )


_SELECT = f"""
    SELECT {", ".join(StoredSerial._fields)} FROM catalog_serial
    WHERE id = {any_of("bigint")} OR zdb_id = {any_of("text")} OR address = {any_of("text")}
"""
_LARGEST_ID = 2**63 - 1

#: Serials by id, ZDB-ID and address. The three kinds of key never look alike.
Known = dict[int | str, StoredSerial]


def numbers_of(draft: Draft) -> list[str]:
    """The ZDB-ID first, because it decides."""
    columns = draft.derived.columns
    return list(filter(None, (columns.zdb_id, columns.address)))


def load(keys: Sequence[int | str]) -> Known:
    if not keys:
        return {}
    ids = [key for key in keys if isinstance(key, int) and abs(key) <= _LARGEST_ID]
    zdb_ids = [key for key in keys if isinstance(key, str) and key[0].isdigit() and ":" not in key]
    addresses = [key for key in keys if isinstance(key, str) and (":" in key or not key[0].isdigit())]
    found = map(StoredSerial._make, sql.rows(_SELECT, [array(ids), array(zdb_ids), array(addresses)]))
    return {key: serial for serial in found for key in (serial.id, serial.zdb_id, serial.address) if key}


def last_imports(serial_ids: Sequence[int]) -> dict[int, str]:
    """The content that an import last gave each of these serials, if one did."""
    found = Revision.objects.filter(serial__in=serial_ids, action=Revision.Action.IMPORT)
    latest = found.order_by("serial_id", "-version").distinct("serial_id")
    return {pk: content or "" for pk, content in latest.values_list("serial", "content")}


def revived(serial_id: int, record: Record) -> Record:
    """An earlier version's or a tombstone's record, which an earlier release may have stored."""
    return up_to_date(record, last_imports([serial_id]).get(serial_id) if is_outdated(record) else None)


class Round(NamedTuple):
    """Changes that touch no serial twice, and so can be checked and stored together."""

    #: By their position in the caller's list.
    changes: dict[int, PendingChange]
    #: The serials that have any of their ZDB-IDs or record numbers.
    known: Known


def _edit_refusal(change: Change, existing: StoredSerial | None) -> RefusedError | None:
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


def pending_edit(change: Change, known: Known) -> PendingChange:
    existing = known.get(change.serial_id) if change.serial_id is not None else None
    before = existing.record if existing else None
    given = change.record.record if isinstance(change.record, Draft) else change.record
    record = given if given is not None else before or Record()
    if existing and (change.revert or change.restore):
        record = revived(existing.id, record)
    elif is_outdated(record) and not change.delete:
        record = up_to_date(record)
    draft = draft_edit(record, existing.source if existing else change.source, before=before)
    pending = PendingChange(change, existing, draft, refusal=_edit_refusal(change, existing))
    if before and is_outdated(before):
        pending.absorbed.append(up_to_date(before))  # A new reading brings in no error.
    return pending


def edit_rounds(changes: Mapping[int, Change]) -> Iterator[Round]:
    """A second change to one serial waits for the next round, where it sees what the first one stored."""
    while changes:
        known = load([change.serial_id for change in changes.values() if change.serial_id is not None])
        ready: dict[int, PendingChange] = {}
        touched: set[int | str] = set()
        for position, change in changes.items():
            pending = pending_edit(change, known)
            if touched.isdisjoint(pending.keys):
                ready[position] = pending
            touched.update(pending.keys)
        numbers = [number for pending in ready.values() for number in numbers_of(pending.draft)]
        yield Round(ready, known | load([number for number in numbers if number not in known]))
        changes = {position: change for position, change in changes.items() if position not in ready}
