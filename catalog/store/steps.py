"""A change on its way through the write path."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from catalog.formats.pica import normalized
from catalog.record import Record
from catalog.record.messages import Message
from catalog.record.rules import Finding
from catalog.store.changes import Change, Outcome, Status
from catalog.store.drafts import Draft, draft_edit, draft_import
from catalog.store.refusals import RefusedError


class Existing(NamedTuple):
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
class Step:
    change: Change
    existing: Existing | None
    draft: Draft
    #: Findings that this change brings in. An error among them refuses it, unless it is an import's.
    findings: list[Finding] = field(default_factory=list)
    #: The records of serials that are merged into this one. What they had wrong is not brought in.
    absorbed: list[Record] = field(default_factory=list)
    refusal: RefusedError | None = None
    unchanged: bool = False
    #: What the guard has to say about a change that it revised.
    notices: tuple[Message, ...] = ()
    #: The ISSNs that the guard put in the place of ``/n/``.
    assigned: list[str] = field(default_factory=list)
    #: Set for a new serial when it is stored.
    new_id: int | None = None

    @property
    def serial_id(self) -> int | None:
        return self.existing.id if self.existing else self.new_id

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
            )
        status = Status.REFUSED if self.refusal else Status.UNCHANGED
        version = self.existing.version if self.existing else None
        return Outcome(status, self.serial_id, version, self.findings, self.refusal, self.notices)
