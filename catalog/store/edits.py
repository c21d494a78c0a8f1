"""Changes by a person or through the API: each is stored whole, or refused with an exception."""

from collections.abc import Iterable, Sequence

from catalog.models import Revision, Serial
from catalog.record import Record
from catalog.record.messages import gettext_noop
from catalog.record.rules import Finding
from catalog.store.actors import Actor
from catalog.store.changes import Change, Outcome
from catalog.store.lock import writing
from catalog.store.refusals import NotFoundError
from catalog.store.writer import write


def _accepted(outcomes: list[Outcome]) -> list[Outcome]:
    for outcome in outcomes:
        if outcome.refusal:
            raise outcome.refusal
    return outcomes


def write_all(actor: Actor, changes: Sequence[Change]) -> list[Outcome]:
    """Store all the changes, or none and raise the first refusal."""
    with writing():
        return _accepted(write(actor, changes))


def serials_of(outcomes: Sequence[Outcome]) -> list[Serial]:
    """The stored serials, each with its ``new_findings``."""
    serials = Serial.objects.in_bulk([outcome.serial_id for outcome in outcomes])
    for outcome in outcomes:
        serials[outcome.serial_id].new_findings = outcome.findings
    return [serials[outcome.serial_id] for outcome in outcomes]


def save_all(actor: Actor, changes: Sequence[Change]) -> list[Serial]:
    """Store all the changes or none, and return their serials."""
    with writing():
        return serials_of(_accepted(write(actor, changes)))


def save(
    actor: Actor,
    record: Record,
    serial_id: int | None = None,
    version: int | None = None,
    *,
    note: str = "",
    findings: Iterable[Finding] = (),
) -> Serial:
    """Create a serial, or change the one that the actor saw at ``version``."""
    return save_all(actor, [Change(record, serial_id, version, note, findings=tuple(findings))])[0]


def preview(
    actor: Actor,
    record: Record,
    serial_id: int | None = None,
    version: int | None = None,
    *,
    findings: Iterable[Finding] = (),
) -> Outcome:
    """What ``save`` would say. Nothing is stored, and no writer has to wait."""
    return write(actor, [Change(record, serial_id, version, findings=tuple(findings))], dry_run=True)[0]


def delete(actor: Actor, serial_id: int, version: int, *, note: str = "") -> Serial:
    """Leave a tombstone, which keeps the record and its history."""
    return save_all(actor, [Change(None, serial_id, version, note, delete=True)])[0]


def restore(actor: Actor, serial_id: int, version: int, *, note: str = "") -> Serial:
    return save_all(actor, [Change(None, serial_id, version, note, restore=True)])[0]


def revert(actor: Actor, serial_id: int, version: int, to_version: int, *, note: str = "") -> Serial:
    """Save an earlier version's record as a new version."""
    revision = Revision.objects.filter(serial=serial_id, version=to_version).first()
    if revision is None:
        raise NotFoundError(gettext_noop("This serial has no version %(version)s."), version=to_version)
    return save_all(actor, [Change(revision.record, serial_id, version, note, revert=True)])[0]
