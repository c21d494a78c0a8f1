"""Keeping an import from undoing what the centre has decided about its own ISSNs."""

from collections.abc import Sequence

from catalog import store
from catalog.record import Record, record_type, tags
from catalog.record.authorised import authorisations
from catalog.record.messages import Message, gettext_noop
from catalog.store.rights import changes_medium_of_issn
from issn.models import Cancellation
from issn.numbers import ledger

_CENTRE_STATUSES = (record_type.PROVISIONAL, record_type.NEVER_PUBLISHED)


def _before(pending: store.PendingChange) -> Record:
    """Most records have no 2005, and need not be parsed."""
    return (
        pending.live_before
        if pending.existing and tags.AUTHORISED_ISSN in pending.existing.content
        else Record()
    )


def _protected(incoming: Record, before: Record, given: set[str], cancelled: set[str]) -> Record:
    kept = [
        entry
        for entry in authorisations(before)
        if entry.issn in given or not (given | cancelled).isdisjoint(entry.cancelled_issns)
    ]
    settled = {entry.issn for entry in kept} | (cancelled - set(before.values(tags.AUTHORISED_ISSN, "0")))
    others = [entry for entry in authorisations(incoming) if entry.issn not in settled]
    if not kept and len(others) == len(incoming.all(tags.AUTHORISED_ISSN)):
        return incoming
    # Fields that stay as they were keep their order, so that a repeated import changes nothing.
    fields = [entry.field for entry in (*kept, *others)]
    old = list(before.all(tags.AUTHORISED_ISSN))
    record = incoming.replace(tags.AUTHORISED_ISSN, old if sorted(old) == sorted(fields) else fields)
    status = record_type.status(before)
    if kept and status and (status in _CENTRE_STATUSES or record_type.status(incoming) in _CENTRE_STATUSES):
        return record_type.with_status(record, status)
    return record


def _notices(incoming: Record, record: Record) -> tuple[Message, ...]:
    """One for each ISSN whose 2005 is not stored as the file has it, and one for the status."""
    given, kept = set(incoming.all(tags.AUTHORISED_ISSN)), set(record.all(tags.AUTHORISED_ISSN))
    numbers = sorted({field.get("0") or "" for field in given ^ kept})
    template = gettext_noop(
        "Field 2005 for ISSN %(issn)s stays as this centre decided. The file's version of it was not applied."
    )
    notices = [Message(template, {"issn": number}) for number in numbers]
    if record_type.status(incoming) != record_type.status(record):
        notices.append(Message(gettext_noop("The status in field 0500 stays as this centre decided.")))
    return tuple(notices)


def keep_assigned_issns(batch: Sequence[store.PendingChange]) -> None:
    """An import updates the rest of the record, but keeps each 2005 that was assigned or cancelled here."""
    updates = [pending for pending in batch if pending.existing]
    if not updates:
        return
    befores = [_before(pending) for pending in updates]
    held = [number for before in befores for number in ledger.numbers_in_2005(before)]
    brought = [row.issn for pending in updates for row in pending.draft.derived.authorised]
    given = ledger.given_here(held)
    cancelled = set(Cancellation.objects.filter(issn__in=[*held, *brought]).values_list("issn", flat=True))
    for pending, before in zip(updates, befores, strict=True) if given or cancelled else ():
        incoming = pending.live_after
        record = _protected(incoming, before, given, cancelled)
        if record is incoming:
            continue
        if pending.change.delete:
            pending.refusal = store.NotAllowedError(
                gettext_noop("An import cannot delete a serial whose ISSN was assigned here.")
            )
        else:
            pending.revise(record)
            pending.notices += _notices(incoming, record)


def keep_medium(actor: store.Actor, batch: Sequence[store.PendingChange]) -> None:
    """An ISSN's medium stays if the number was given here, or if the importer is not the centre."""
    for pending in batch:
        before = _before(pending)
        if (
            pending.change.delete
            or not before.fields
            or not changes_medium_of_issn(before, pending.live_after)
        ):
            continue
        if not actor.may_authorise or ledger.given_here(ledger.numbers_in_2005(before)):
            code = record_type.code(before)[0] + record_type.code(pending.live_after)[1:]
            pending.revise(record_type.with_code(pending.live_after, code))
            pending.notices += (Message(gettext_noop("The medium in field 0500 stays that of the ISSN.")),)
