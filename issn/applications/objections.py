"""Why a decision cannot be carried out, tied to the field that has to change."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from django.utils.translation import gettext

from catalog import store
from catalog.record import description, record_type
from catalog.record.authorised import authorisations
from catalog.record.messages import gettext_noop
from issn.applications.decisions import Decision, Edition
from issn.numbers import issn_l, key_titles
from issn.refusals import KeyTitleTakenError


class Objection(NamedTuple):
    publication_id: int
    #: A field of the decision form.
    field: str
    message: str
    free_qualifiers: Sequence[str] = ()

    @property
    def advice(self) -> str:
        if not self.free_qualifiers:
            return self.message
        free = gettext("Free qualifiers: %(qualifiers)s") % {"qualifiers": " · ".join(self.free_qualifiers)}
        return f"{self.message} {free}"


class ObjectionsError(store.ConflictError):
    def __init__(self, objections: Sequence[Objection]) -> None:
        super().__init__(
            gettext_noop("The application cannot be approved: %(cause)s"), cause=objections[0].message
        )
        self.objections = objections


def held_issn(edition: Edition) -> str:
    """The valid number that the chosen serial has already. It needs no other."""
    held = authorisations(edition.serial.record) if edition.serial else []
    return next((entry.issn for entry in held if entry.is_open), "")


def stated_issns(edition: Edition) -> list[str]:
    """Numbers that the chosen serial has from elsewhere. It would get one of ours all the same."""
    if edition.serial is None or held_issn(edition):
        return []
    return description.citable_issns(edition.serial.record)


def clash(decision: Decision, edition: Edition) -> Objection | None:
    if held_issn(edition):
        return None
    record, key_title = decision.record(edition), decision.key_title(edition)
    try:
        key_titles.settle(record, key_title, edition.qualifier)
    except KeyTitleTakenError as refusal:
        field, free = f"{edition.medium}_qualifier", key_titles.free_qualifiers(record, key_title)
        return Objection(decision.publication.pk, field, refusal.message.render(gettext), free)
    return None


def about_serials(decision: Decision) -> Iterator[Objection]:
    """Serials that cannot play the part that they were chosen for."""
    pk = decision.publication.pk
    for edition in decision.editions:
        if edition.serial and record_type.medium(edition.serial.record) != edition.medium:
            yield Objection(pk, f"{edition.medium}_serial", gettext("That serial is in another medium."))
    other = decision.other_edition_serial
    if other and record_type.medium(other.record) in decision.publication.media:
        message = gettext("That serial is in the medium applied for, so it is no other edition.")
        yield Objection(pk, "other_edition_serial", message)
    earlier = decision.earlier_serial
    if earlier and earlier in (other, *(edition.serial for edition in decision.editions)):
        yield Objection(pk, "earlier_serial", gettext("An edition cannot be its own earlier title."))
    existing = [serial for serial in (other, *(edition.serial for edition in decision.editions)) if serial]
    issn_ls = issn_l.choices([one for serial in existing for one in issn_l.family(serial)])
    if len(existing) > 1 and len(issn_ls) > 1:
        message = gettext(
            "These editions have different ISSN-Ls: %(choices)s. Link them first, and choose one."
        )
        last = next(edition for edition in reversed(decision.editions) if edition.serial)
        yield Objection(pk, f"{last.medium}_serial", message % {"choices": ", ".join(issn_ls)})
