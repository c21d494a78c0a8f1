"""``write``, which checks and stores a batch of changes, and the short ways to call it, such as ``save``."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import nullcontext
from itertools import groupby

from catalog.models import Revision, Serial
from catalog.record import Record, rules
from catalog.record.messages import gettext_noop
from catalog.record.rules import Finding, content
from catalog.store import hook, links, rights, tables, uniqueness
from catalog.store.changes import Change, Outcome
from catalog.store.imports import import_rounds
from catalog.store.lock import writing
from catalog.store.pending import Known, PendingChange, Round, edit_rounds
from catalog.store.refusals import NotFoundError, RulesBrokenError
from catalog.store.rights import Actor

#: Errors that an import cannot keep for review.
_FATAL = {
    content.NOT_A_SERIAL.id,
    content.TOO_LARGE.id,
    content.NUMBER_LENGTH.id,
    uniqueness.NUMBER_TAKEN.id,
    uniqueness.NUMBER_NOT_ASSIGNED.id,
}


def write(actor: Actor, changes: Sequence[Change], *, dry_run: bool = False) -> list[Outcome]:
    """Store, in one transaction, each change that passes. The outcomes are in the order of the changes."""
    with nullcontext() if dry_run else writing():
        batch = _check_and_store(actor, changes, dry_run=dry_run)
        outcomes = [pending.outcome() for pending in batch]
        # An import and an undo take their links as they are given.
        edits = _open([one for one in batch if not one.change.run and one.change.undoing is None])
        if edits and not dry_run and (consequences := links.consequences(edits)):
            results = _check_and_store(actor, [consequence.change for consequence in consequences])
            for consequence, result in zip(consequences, results, strict=True):
                _add_to_outcomes(outcomes, consequence, result)
    return outcomes


def _add_to_outcomes(
    outcomes: Sequence[Outcome], consequence: links.Consequence, result: PendingChange
) -> None:
    """A refused consequence is a warning. A stored one may give a serial of the batch its final version."""
    if result.refusal:
        consequence.warn(result.refusal)
    elif result.is_open:
        causes = {pending.serial_id for pending, _tag in consequence.causes}
        for outcome in outcomes:
            if outcome.serial_id in causes and not outcome.refusal:
                outcome.consequences += (result.outcome(),)
            if outcome.serial_id == result.serial_id and not outcome.refusal:
                outcome.version = result.next_version
                outcome.content_after = outcome.content_after and result.draft.content


def _rounds(changes: Sequence[Change]) -> Iterator[Round]:
    for is_import, group in groupby(range(len(changes)), lambda position: bool(changes[position].run)):
        by_position = {position: changes[position] for position in group}
        yield from import_rounds(by_position) if is_import else edit_rounds(by_position)


def _check_and_store(
    actor: Actor, changes: Sequence[Change], *, dry_run: bool = False
) -> list[PendingChange]:
    done: dict[int, PendingChange] = {}
    for ready, known in _rounds(changes):
        batch = list(ready.values())
        _check(actor, batch, known)
        if not dry_run and (accepted := _open(batch)):
            tables.store(actor, accepted)
            hook.installed().stored(actor, accepted)
        done |= ready
    return [done[position] for position in range(len(changes))]


def _open(batch: Sequence[PendingChange]) -> list[PendingChange]:
    return [pending for pending in batch if pending.refusal is None and not pending.unchanged]


def _check(actor: Actor, batch: Sequence[PendingChange], known: Known) -> None:
    for pending in batch:
        pending.refusal = rights.cataloguing_refusal(actor, pending) or pending.refusal
    _note_merges(_open(batch))
    hook.installed().prepare(actor, _open(batch))
    for pending in _open(batch):
        pending.refusal = rights.authorising_refusal(actor, pending)
        pending.findings += _new_findings(pending)
        pending.findings += uniqueness.check_numbers(pending, known)
        # An edit that changes nothing stays open if it has findings: its text may break the syntax.
        pending.unchanged = pending.changes_nothing and (
            pending.change.run is not None or not pending.findings
        )
    for pending, finding, is_old in uniqueness.clashes(_open(batch)):
        if not is_old:
            pending.findings.append(finding)
    hook.installed().check(actor, _open(batch))
    for pending in _open(batch):
        blocking = [
            error
            for error in pending.findings
            if error.level is rules.Level.ERROR and (not pending.change.run or error.rule in _FATAL)
        ]
        if blocking:
            pending.refusal = RulesBrokenError(blocking if pending.change.run else pending.findings)
        pending.unchanged = not blocking and pending.changes_nothing


def _note_merges(batch: Sequence[PendingChange]) -> None:
    for merged in (pending for pending in batch if pending.change.merge_into):
        for pending in batch:
            if pending.serial_id == merged.change.merge_into:
                pending.absorbed.append(merged.live_before)


def _new_findings(pending: PendingChange) -> list[rules.Finding]:
    if pending.change.delete:
        return []
    if pending.change.run:
        return [finding for finding in pending.draft.findings if rules.RULES[finding.rule].reviewed]
    earlier = filter(None, (*pending.earlier_records, pending.change.undoing))
    before = [finding for record in earlier for finding in rules.check(record)]
    return [*pending.change.findings, *rules.introduced(pending.draft.findings, before)]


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
