"""Approving an application: its records, links and numbers, in one transaction."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from catalog import store
from catalog.editing import linking
from catalog.editing.batch import fetch
from catalog.models import Serial
from catalog.record import record_type
from catalog.record.links import Relation
from catalog.record.messages import gettext_noop
from catalog.search.links import editions
from issn.applications import correspondence, objections
from issn.applications.decisions import Decision
from issn.applications.objections import Objection, ObjectionsError
from issn.models.applications import Application, GrantedIssn
from issn.numbers import assignment


def _link_earlier(actor: store.Actor, serials: Sequence[Serial], earlier: Serial) -> None:
    """Each edition continues the earlier title in its own medium, where that had one."""
    by_medium = {record_type.medium(one.record): one for one in reversed(editions(earlier))}
    for serial in serials:
        linking.link(
            actor, serial, by_medium.get(record_type.medium(serial.record), earlier), Relation.EARLIER
        )


def _carry_out(actor: store.Actor, decision: Decision) -> list[Objection]:
    if unfit := list(objections.about_serials(decision)):
        return unfit
    note = f"Application {decision.publication.application_id}"
    serials = [
        edition.serial or store.save(actor, decision.record(edition), note=note)
        for edition in decision.editions
    ]
    family = [*serials, *filter(None, [decision.other_edition_serial])]
    # Linked before they are numbered, so that they share one ISSN-L.
    for first, second in combinations(family, 2):
        linking.link(actor, first, second, Relation.PARALLEL)
    clashes = []
    for chosen, serial in zip(decision.editions, serials, strict=True):
        edition = replace(chosen, serial=fetch(serial.pk))
        if clash := objections.clash(decision, edition):
            clashes.append(clash)
            continue
        number = objections.held_issn(edition)
        if not number:
            number = assignment.assign(
                actor,
                serial.pk,
                decision.key_title(edition),
                edition.qualifier,
                provisional=decision.provisional,
            ).issn
        GrantedIssn.objects.create(
            publication=decision.publication, medium=edition.medium, serial=serial, issn=number
        )
    if decision.earlier_serial:
        _link_earlier(actor, serials, decision.earlier_serial)
    return clashes


def approve(actor: store.Actor, application_id: int, decisions: Sequence[Decision]) -> None:
    """Takes one decision for each publication. A refusal leaves register and application as they were."""
    with store.writing(), correspondence.undecided(application_id) as application:
        if all(decision.left_out for decision in decisions):
            raise store.ConflictError(
                gettext_noop("Every publication is left out. Reject the application instead.")
            )
        found: list[Objection] = []
        for decision in decisions:
            if decision.left_out:
                application.publications.filter(pk=decision.publication.pk).update(left_out=decision.left_out)
            else:
                found += _carry_out(actor, decision)
        if found:
            raise ObjectionsError(found)
        correspondence.decide(application, actor, Application.State.APPROVED)
        granted = GrantedIssn.objects.filter(publication__application=application)
        numbers = list(dict.fromkeys(granted.values_list("issn", flat=True)))
        correspondence.write_to(application, "assigned", issns=numbers)
