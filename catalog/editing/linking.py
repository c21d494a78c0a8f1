"""Linking and unlinking two serials on request. This also mends a link that has one side only."""

from catalog import store
from catalog.editing.batch import Batch, editing, fetch
from catalog.models import Serial
from catalog.record.links import Relation, Side
from catalog.record.messages import gettext_noop
from catalog.store.links import with_link, with_parallel_issn, without_side


def add_link(batch: Batch, first: Serial, second: Serial, relation: Relation | Side) -> None:
    if first == second:
        raise store.ConflictError(gettext_noop("A serial cannot be linked to itself."))
    for serial, other, seen in ((first, second, relation), (second, first, relation.inverse)):
        batch[serial] = with_link(batch[serial], serial.source, other, seen)
        if relation is Relation.PARALLEL:
            batch[serial] = with_parallel_issn(batch[serial], batch[other])


def remove_link(batch: Batch, first: Serial, second: Serial, relation: Relation) -> None:
    for serial, other, seen in ((first, second, relation), (second, first, relation.inverse)):
        batch[serial] = without_side(batch[serial], serial.source, other, seen)


def link(actor: store.Actor, first: Serial, second: Serial, relation: Relation | Side) -> None:
    """``second`` is the ``relation`` of ``first``. Editions get each other's ISSN. Safe to repeat."""
    with editing(actor) as batch:
        add_link(batch, fetch(first.pk), fetch(second.pk), relation)


def unlink(actor: store.Actor, first: Serial, second: Serial, relation: Relation) -> None:
    with editing(actor) as batch:
        remove_link(batch, fetch(first.pk), fetch(second.pk), relation)
