"""Linking serials so that each names the other."""

from catalog import store
from catalog.editing.batch import Batch, editing, fetch
from catalog.models import Serial
from catalog.record import Field, Record, description, fields, record_type, tags, titles
from catalog.record.links import Link, Relation, links
from catalog.record.messages import gettext_noop
from catalog.search.links import link_targets, link_to, points_to

# The phrases are part of the record, and the cataloguing language is German.
_PHRASES = {
    Relation.PARALLEL: "Erscheint auch als",
    Relation.EARLIER: "Fortsetzung von",
    Relation.LATER: "Fortgesetzt durch",
}
_EDITIONS = {"print": "Druck-Ausgabe", "online": "Online-Ausgabe"}
EDITION_CODES = {"print": "p", "online": "o"}


def with_parallel_issn(record: Record, edition: Record) -> Record:
    """Add the edition's ISSN as a 2013, where the rules allow one."""
    number, code = description.main_issn(edition), EDITION_CODES.get(record_type.medium(edition), "a")
    allowed = fields.PARALLEL_ISSN.allowed_in(record) and (
        code == "o" or record_type.medium(record) != "print"
    )
    held = {held.number for held in description.held_issns(record) if held.code == "0"}
    if not number or not allowed or number in held:
        return record
    return record.add(Field(tags.PARALLEL_ISSN, (("S", code), ("0", number))))


def _links_to(record: Record, source: str, other: Serial) -> list[Link]:
    """Also those that name a serial which was merged into it."""
    return [
        link
        for link, target in link_targets(record, source)
        if target == other or (not target and points_to(link, source, other))
    ]


def with_link(record: Record, source: str, target: Serial, relation: Relation) -> Record:
    """Add a link unless there is one. A link that gave only the target's title becomes this one."""
    held = {link.relation for link in _links_to(record, source, target)}
    if relation in held or (Relation.EARLIER_AND_LATER in held and relation is not Relation.PARALLEL):
        return record
    note = _EDITIONS.get(record_type.medium(target.record), "") if relation is Relation.PARALLEL else ""
    field = link_to(target, relation, source, phrase=_PHRASES.get(relation, ""), note=note)
    for link in links(record):
        unlinked = link.relation is relation and not link.record_number and not link.zdb_id
        if unlinked and titles.words(link.title) == titles.words(target.title):
            return record.swap(link.field, field)
    return record.add(field)


def with_side(record: Record, source: str, other: Serial, relation: Relation) -> Record:
    """One record's side of a link, with the ISSN of a parallel edition."""
    record = with_link(record, source, other, relation)
    return with_parallel_issn(record, other.record) if relation is Relation.PARALLEL else record


def without_side(record: Record, source: str, other: Serial, relation: Relation) -> Record:
    gone = [link.field for link in _links_to(record, source, other) if link.relation is relation]
    if relation is Relation.PARALLEL:
        numbers = description.own_issns(other.record)
        gone += [field for field in record.all(tags.PARALLEL_ISSN) if field.get("0") in numbers]
    return Record(field for field in record if field not in gone)


def add_link(batch: Batch, first: Serial, second: Serial, relation: Relation) -> None:
    if first == second:
        raise store.ConflictError(gettext_noop("A serial cannot be linked to itself."))
    for serial, other, seen in ((first, second, relation), (second, first, relation.inverse)):
        batch[serial] = with_link(batch[serial], serial.source, other, seen)
        if relation is Relation.PARALLEL:
            batch[serial] = with_parallel_issn(batch[serial], batch[other])


def remove_link(batch: Batch, first: Serial, second: Serial, relation: Relation) -> None:
    for serial, other, seen in ((first, second, relation), (second, first, relation.inverse)):
        batch[serial] = without_side(batch[serial], serial.source, other, seen)


def link(actor: store.Actor, first: Serial, second: Serial, relation: Relation) -> None:
    """``second`` is the ``relation`` of ``first``. Editions get each other's ISSN. Safe to repeat."""
    with editing(actor) as batch:
        add_link(batch, fetch(first.pk), fetch(second.pk), relation)


def unlink(actor: store.Actor, first: Serial, second: Serial, relation: Relation) -> None:
    with editing(actor) as batch:
        remove_link(batch, fetch(first.pk), fetch(second.pk), relation)
