"""Who may make which change."""

from catalog.record import Record, description, tags
from catalog.record.authorised import authorisations
from catalog.record.messages import gettext_noop
from catalog.store.actors import Actor
from catalog.store.refusals import NotAllowedError
from catalog.store.steps import Step


def cataloguing_refusal(actor: Actor, step: Step) -> NotAllowedError | None:
    if step.change.delete or step.change.restore:
        allowed = actor.may_delete
    else:
        allowed = actor.may_change if step.existing else actor.may_add
    return (
        None
        if allowed
        else NotAllowedError(gettext_noop("Your role does not allow you to change the catalogue."))
    )


def _statuses(record: Record) -> list[str]:
    return [description.status_of(entry, record) for entry in authorisations(record) if entry.issn]


def authorising_refusal(actor: Actor, step: Step) -> NotAllowedError | None:
    if actor.may_authorise:
        return None
    before, after = step.live_before, step.live_after
    if list(before.all(tags.AUTHORISED_ISSN)) == list(after.all(tags.AUTHORISED_ISSN)):
        if _statuses(before) == _statuses(after):
            return None
        return NotAllowedError(
            gettext_noop(
                "The status in field 0500 says whether this ISSN is provisional or suppressed. "
                "Only the ISSN centre may change that."
            )
        )
    if step.change.delete or step.change.restore:
        return NotAllowedError(
            gettext_noop(
                "This serial has a field 2005, so only the ISSN centre may delete, merge or restore it."
            )
        )
    return NotAllowedError(gettext_noop("Only the ISSN centre may enter, change or remove field 2005."))
