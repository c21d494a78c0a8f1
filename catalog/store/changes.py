"""What goes into the write path (``Change``), and what comes out (``Outcome``)."""

import secrets
from dataclasses import KW_ONLY, dataclass, field
from enum import StrEnum

from catalog.formats.base import Merge
from catalog.formats.pica import normalized
from catalog.record import Record
from catalog.record.messages import Message
from catalog.record.rules import Finding
from catalog.store.drafts import Draft
from catalog.store.refusals import RefusedError


@dataclass(frozen=True, kw_only=True)
class ImportRun:
    """Marks changes as one import's. An import keeps what it is given, and finds its serials by number."""

    #: Replace records that were edited here.
    overwrite: bool = False
    #: Each record is its source's present version, even if an earlier import has seen and replaced it.
    current: bool = False
    id: int = field(default_factory=lambda: secrets.randbits(62))


@dataclass(slots=True)
class Change:
    """A new serial, or a change to the one with ``serial_id`` as it was at ``version``."""

    #: None keeps the stored record, to delete or restore it.
    record: Record | Draft | None = None
    serial_id: int | None = None
    version: int | None = None
    note: str = ""
    _: KW_ONLY
    delete: bool = False
    restore: bool = False
    revert: bool = False
    #: Only for ``upgrading``: neither an edit nor an import.
    upgrade: bool = False
    #: With ``delete``: the serial that takes this one's place.
    merge_into: int | None = None
    #: Findings of the reader, such as breaches of PICA3 syntax. They count as brought in by this change.
    findings: tuple[Finding, ...] = ()
    run: ImportRun | None = None
    #: For a new serial that is no import, the catalogue whose record numbers it uses, if that is known.
    source: str | None = None
    #: For an imported record that tells only part of a serial.
    merge: Merge | None = None
    #: A new serial with ``/n/`` is created once for this key. A retry gets the same serial and number.
    idempotency_key: str | None = None
    #: The note for the linked serials that change in consequence.
    linked_note: str = ""
    #: For an undo, the record before the change that it takes back. What that had wrong is not brought in.
    #: Linked serials are left alone, because the undo sets each of them back itself.
    undoing: Record | None = None


class Status(StrEnum):
    CREATED = "created"
    UPDATED = "updated"
    UNCHANGED = "unchanged"
    REFUSED = "refused"


@dataclass(slots=True)
class Outcome:
    status: Status
    serial_id: int | None
    version: int | None
    #: What the change brought in; for an import, all that is filed for review.
    findings: list[Finding]
    refusal: RefusedError | None = None
    #: Where the hook kept something other than what was given.
    notices: tuple[Message, ...] = ()
    #: For a stored change, the serial before and after it. Empty where it is absent or deleted.
    content_before: str = ""
    content_after: str = ""
    #: The ISSNs that took the place of ``/n/``.
    assigned: tuple[str, ...] = ()
    #: The stored changes to linked serials. Several outcomes may share one.
    consequences: tuple["Outcome", ...] = ()

    @property
    def before(self) -> Record:
        return normalized.deserialise(self.content_before) if self.content_before else Record()

    @property
    def after(self) -> Record:
        return normalized.deserialise(self.content_after) if self.content_after else Record()
