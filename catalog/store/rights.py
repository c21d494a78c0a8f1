"""Who may make which change."""

from catalog.record import Record, description, tags
from catalog.record.authorised import authorisations
from catalog.record.messages import gettext_noop
from catalog.store.actors import Actor
from catalog.store.refusals import NotAllowedError
from catalog.store.steps import PendingChange


def cataloguing_refusal(actor: Actor, pending: PendingChange) -> NotAllowedError | None:
    if pending.change.delete or pending.change.restore:
        allowed = actor.may_delete
    else:
        allowed = actor.may_change if pending.existing else actor.may_add
    return (
        None
        if allowed
        else NotAllowedError(gettext_noop("Your role does not allow you to change the catalogue."))
    )


def _statuses(record: Record) -> list[str]:
    return [description.status_of(entry, record) for entry in authorisations(record) if entry.issn]


def authorising_refusal(actor: Actor, pending: PendingChange) -> NotAllowedError | None:
    if actor.may_authorise:
        return None
    before, after = pending.live_before, pending.live_after
    if list(before.all(tags.AUTHORISED_ISSN)) == list(after.all(tags.AUTHORISED_ISSN)):
        if _statuses(before) == _statuses(after):
            return None
        return NotAllowedError(
            gettext_noop(
                "The status in field 0500 says whether this ISSN is provisional or suppressed. "
                "Only the ISSN centre may change that."
            )
        )
    if pending.change.delete or pending.change.restore:
        return NotAllowedError(
            gettext_noop(
                "This serial has a field 2005, so only the ISSN centre may delete, merge or restore it."
            )
        )
    return NotAllowedError(gettext_noop("Only the ISSN centre may enter, change or remove field 2005."))
