"""The write path itself: rights, rules, storage and history for a batch of changes."""

from collections.abc import Sequence
from contextlib import nullcontext

from catalog.record import rules, staff_remarks
from catalog.record.messages import gettext_noop
from catalog.record.rules import content
from catalog.store import matching, rights, tables, uniqueness
from catalog.store.actors import Actor
from catalog.store.changes import Change, ImportRun, Outcome
from catalog.store.hook import guard
from catalog.store.lock import writing
from catalog.store.refusals import ConflictError, RefusedError, RulesBrokenError
from catalog.store.steps import Step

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
    outcomes: dict[int, Outcome] = {}
    with nullcontext() if dry_run else writing():
        for placed, known in matching.rounds(changes):
            steps = [step for _, step in placed]
            _decide(actor, steps, known)
            if not dry_run and (accepted := _open(steps)):
                tables.store(actor, accepted)
                guard().stored(actor, accepted)
            outcomes |= {at: step.outcome() for at, step in placed}
    return [outcomes[at] for at in range(len(changes))]


def _open(steps: Sequence[Step]) -> list[Step]:
    return [step for step in steps if step.is_open]


def _decide(actor: Actor, steps: Sequence[Step], known: matching.Known) -> None:
    for step in steps:
        step.refusal = rights.cataloguing_refusal(actor, step) or step.refusal
        if step.is_open and step.change.run:
            _keep_staff_remarks(step)
            _protect_local_work(step, step.change.run)
    _note_merges(_open(steps))
    guard().prepare(actor, _open(steps))
    for step in _open(steps):
        step.refusal = rights.authorising_refusal(actor, step)
        step.findings += _brought_in(step)
        step.findings += uniqueness.check_numbers(step, known)
        # An edit that changes nothing stays open if it has findings: its text may break the syntax.
        step.unchanged = _is_stored(step) and (step.change.run is not None or not step.findings)
    uniqueness.check_authorised_issns(_open(steps))
    guard().check(actor, _open(steps))
    for step in _open(steps):
        blocking = [
            error for error in rules.errors(step.findings) if not step.change.run or error.rule in _FATAL
        ]
        if blocking:
            step.refusal = RulesBrokenError(blocking if step.change.run else step.findings)
        step.unchanged = not blocking and _is_stored(step)


def _note_merges(steps: Sequence[Step]) -> None:
    for merged in (step for step in steps if step.change.merge_into):
        for step in steps:
            if step.serial_id == merged.change.merge_into:
                step.absorbed.append(merged.live_before)


def _is_stored(step: Step) -> bool:
    """Whether the register already is as the change would leave it."""
    existing = step.existing
    if step.change.delete:
        return existing is None or existing.deleted
    return existing is not None and not existing.deleted and existing.content == step.draft.content


def _keep_staff_remarks(step: Step) -> None:
    """A public export has none, and importing it must not remove them."""
    if step.existing and not step.change.delete and not _is_stored(step):
        present = step.existing.record
        if staff_remarks.of(present) and not staff_remarks.of(incoming := step.draft.record):
            step.revise(staff_remarks.put_back(incoming, present))


def _protect_local_work(step: Step, run: ImportRun) -> None:
    existing = step.existing
    if _is_stored(step):
        step.unchanged = True
    elif existing and existing.merged_into_id:
        step.refusal = RefusedError(
            gettext_noop("This record was merged into serial %(id)s here. An import does not bring it back."),
            id=existing.merged_into_id,
        )
    elif existing and existing.edited_locally:
        if not run.overwrite:
            step.refusal = ConflictError(
                gettext_noop(
                    "Conflict: serial %(id)s was edited here, and the import does not overwrite it."
                ),
                id=existing.id,
            )
    elif existing and existing.import_run != run.id and not step.change.delete:
        # A file with two versions of one record would otherwise change it twice at every import.
        step.unchanged = step.draft.digest in existing.import_digests.split()


def _brought_in(step: Step) -> list[rules.Finding]:
    if step.change.delete:
        return []
    if step.change.run:
        return [finding for finding in step.draft.findings if rules.RULES[finding.rule].reviewed]
    before = [finding for record in step.earlier_records for finding in rules.check(record)]
    return [*step.change.findings, *rules.introduced(step.draft.findings, before)]
