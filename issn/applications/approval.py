"""Approving an application: its records, links and numbers in one transaction, or the objections to it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from django.utils.translation import gettext

from catalog import store
from catalog.editing import linking
from catalog.editing.batch import editing, fetch
from catalog.models import Serial
from catalog.record import description, record_type, rules
from catalog.record.authorised import authorisations
from catalog.record.links import Relation
from catalog.record.messages import gettext_noop
from catalog.search.links import editions, neighbours
from issn.applications import correspondence
from issn.applications.decisions import Decision, Edition
from issn.models import Publisher
from issn.models.applications import Application, GrantedIssn
from issn.numbers import assignment, issn_l, key_titles, title_change
from issn.publishers import applicants, set_publisher
from issn.refusals import KeyTitleTakenError


class Objection(NamedTuple):
    """Why a decision cannot be carried out, with the form field that has to change."""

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


def _creation(decision: Decision, edition: Edition) -> store.Change:
    record, note = decision.record(edition), f"Application {decision.publication.application_id}"
    if basis := edition.basis:
        return store.Change(record, note=f"{note}. {basis.note}", source=basis.namespace)
    return store.Change(record, note=note)


def faulty_basis(decision: Decision, edition: Edition) -> Objection | None:
    """A copied record may break a rule, or may have come into the register since it was taken."""
    if edition.basis is None:
        return None
    [outcome] = store.write(store.Actor.operator(), [_creation(decision, edition)], dry_run=True)
    if not (errors := rules.errors(outcome.findings)):
        return None
    message = gettext(
        "The copied record cannot be saved. %(cause)s Remove it, or choose an existing serial. "
        "To correct the record, copy it in the editor first."
    ) % {"cause": " ".join(error.message.render(gettext) for error in errors)}
    return Objection(decision.publication.pk, f"{edition.medium}_serial", message)


def clash(decision: Decision, edition: Edition) -> Objection | None:
    if held_issn(edition):
        return None
    try:
        key_titles.choose(decision.record(edition), decision.key_title(edition), edition.qualifier)
    except KeyTitleTakenError as refusal:
        field = f"{edition.medium}_qualifier"
        return Objection(decision.publication.pk, field, refusal.message.render(gettext), refusal.qualifiers)
    return None


def last_year(decision: Decision, old: Serial) -> int:
    """When an edition of the earlier title ends. A last year that is on record stays."""
    first, last = description.years(old.record)
    return last or decision.earlier_last_year or max(int(decision.publication.start[:4]) - 1, first or 0)


def _objections_to_closing(decision: Decision) -> Iterator[Objection]:
    pk = decision.publication.pk
    if not decision.close_earlier:
        return
    if decision.earlier_serial is None:
        yield Objection(pk, "earlier_serial", gettext("Choose the earlier title that is to be closed."))
        return
    closed = editions(decision.earlier_serial)
    if {decision.other_edition_serial, *(edition.serial for edition in decision.editions)} & set(closed[1:]):
        yield Objection(pk, "earlier_serial", gettext("An edition cannot be its own earlier title."))
    start = int(decision.publication.start[:4])
    for old in closed:
        first, last = description.years(old.record)
        if last is None and not (first or 0) <= last_year(decision, old) <= start:
            message = gettext("The old title must end between its own first year and the new title's.")
            yield Objection(pk, "earlier_last_year", message)
            return


def unsuitable_serials(decision: Decision) -> Iterator[Objection]:
    """Objections to the existing serials that the decision names."""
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
    yield from _objections_to_closing(decision)
    existing = [serial for serial in (other, *(edition.serial for edition in decision.editions)) if serial]
    issn_ls = issn_l.choices([one for serial in existing for one in issn_l.family(serial)])
    if len(existing) > 1 and len(issn_ls) > 1:
        message = gettext(
            "These editions have different ISSN-Ls: %(choices)s. Link them first, and choose one."
        )
        last = next(edition for edition in reversed(decision.editions) if edition.serial)
        yield Objection(pk, f"{last.medium}_serial", message % {"choices": ", ".join(issn_ls)})


def _link_earlier(actor: store.Actor, serials: Sequence[Serial], earlier: Serial) -> None:
    """Each edition continues the earlier title in its own medium, where that had one."""
    by_medium = {record_type.medium(one.record): one for one in reversed(editions(earlier))}
    for serial in serials:
        linking.link(
            actor, serial, by_medium.get(record_type.medium(serial.record), earlier), Relation.EARLIER
        )


def _close_earlier(
    actor: store.Actor, decision: Decision, earlier: Serial, successors: Sequence[Serial], note: str
) -> None:
    """An edition that has no later title yet gets the new one in its medium, or else the first."""
    by_medium = {record_type.medium(one.record): one for one in reversed(successors)}
    with editing(actor, note) as batch:
        closed = editions(fetch(earlier.pk))
        linked = neighbours(closed)
        for old in closed:
            batch[old] = title_change.ended(old.record, last_year(decision, old))
            if not any(relation is Relation.LATER for relation, _ in linked.get(old.pk, ())):
                successor = by_medium.get(record_type.medium(old.record), successors[0])
                linking.add_link(batch, fetch(successor.pk), old, Relation.EARLIER)


def _approve_publication(actor: store.Actor, decision: Decision, publisher: Publisher) -> list[Objection]:
    faulty = (faulty_basis(decision, edition) for edition in decision.editions)
    if unfit := [*unsuitable_serials(decision), *filter(None, faulty)]:
        return unfit
    note = f"Application {decision.publication.application_id}"
    serials = [
        edition.serial or store.save_all(actor, [_creation(decision, edition)])[0]
        for edition in decision.editions
    ]
    # Before they are numbered, which would make a publisher from the imprint.
    set_publisher(actor, serials, publisher)
    family = [*serials, *filter(None, [decision.other_edition_serial])]
    # Linked before they are numbered, so that they share one ISSN-L.
    for first, second in combinations(family, 2):
        linking.link(actor, first, second, Relation.PARALLEL)
    clashes = []
    for chosen, serial in zip(decision.editions, serials, strict=True):
        edition = replace(chosen, serial=fetch(serial.pk))
        if objection := clash(decision, edition):
            clashes.append(objection)
            continue
        number = held_issn(edition)
        if not number:
            key_title, qualifier = decision.key_title(edition), edition.qualifier
            number = assignment.assign(actor, serial.pk, key_title, qualifier, decision.provisional).issn
        GrantedIssn.objects.create(
            publication=decision.publication, medium=edition.medium, serial=serial, issn=number
        )
    if decision.earlier_serial:
        _link_earlier(actor, serials, decision.earlier_serial)
        if decision.close_earlier:
            _close_earlier(actor, decision, decision.earlier_serial, family, note)
    return clashes


def approve(
    actor: store.Actor,
    application_id: int,
    decisions: Sequence[Decision],
    publisher: applicants.Choice = None,
    version: int | None = None,
) -> None:
    """Takes one decision for each publication, and the version of the application that they rest on.

    A refusal leaves register and application as they were.
    """
    with store.writing(), correspondence.undecided(application_id) as application:
        correspondence.require_version(application, version)
        if all(decision.left_out for decision in decisions):
            raise store.ConflictError(
                gettext_noop("Every publication is left out. Reject the application instead.")
            )
        known = applicants.accept(application, publisher)
        found: list[Objection] = []
        for decision in decisions:
            if decision.left_out:
                application.publications.filter(pk=decision.publication.pk).update(left_out=decision.left_out)
            else:
                found += _approve_publication(actor, decision, known)
        if found:
            raise ObjectionsError(found)
        correspondence.decide(application, actor, Application.State.APPROVED)
        granted = GrantedIssn.objects.filter(publication__application=application)
        numbers = list(dict.fromkeys(granted.values_list("issn", flat=True)))
        correspondence.write_to(application, "assigned", issns=numbers)
