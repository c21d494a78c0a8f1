"""The linking ISSN, which all media of one title share."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from catalog import store
from catalog.editing import linking
from catalog.editing.batch import Batch, editing, fetch
from catalog.formats.pica import normalized
from catalog.models import Serial
from catalog.record import Field, Record, description, fields, indexing, issn, tags
from catalog.record.authorised import authorisations, current_authorisation
from catalog.record.definitions import OWN_NUMBER, Role
from catalog.record.links import Relation
from catalog.record.messages import gettext_noop
from catalog.search import links, lookup
from issn.refusals import ChoiceNeededError, InvalidRequestError, require_centre


def members(issn_l: str) -> list[Serial]:
    """The serials that have this ISSN-L, or whose own ISSN it is, the oldest first."""
    holders = lookup.holders([issn_l], Role.LINKING | OWN_NUMBER)
    return [
        serial
        for serial in holders
        if any(
            (description.issn_l_of(held, serial.record) or held.number) == issn_l
            for held in description.held_issns(serial.record)
            if held.role in OWN_NUMBER
        )
    ]


def family(serial: Serial) -> list[Serial]:
    """The serial and all that links or a shared ISSN-L join it to, the oldest first."""
    linked = links.editions(serial)
    shared = {description.issn_l(one.record) for one in linked} - {""}
    sharing = [
        one for one in lookup.holders(shared, Role.LINKING) if description.issn_l(one.record) in shared
    ]
    return sorted({*linked, *sharing}, key=lambda one: one.pk)


def _issn_l_field(record: Record) -> Field | None:
    """The field that holds the serial's ISSN-L."""
    if current := current_authorisation(record):
        return current.field
    return next((field for field in record.all(tags.ISSN) if issn.is_valid(field.get("0"))), None)


def with_issn_l(
    record: Record, issn_l: str, cancelled: Iterable[str] = (), revived: Iterable[str] = ()
) -> Record:
    """Set the ISSN-L. ``cancelled`` ones go into $m, and ``revived`` ones out of it."""
    main, old, valid = _issn_l_field(record), description.issn_l(record), {issn_l, *revived}
    cancelled = list(cancelled)
    # A 2010 that repeats the ISSN-L must not contradict the 2005.
    for field in [
        field for field in record.all(tags.ISSN) if old and field.get("l") == old and field != main
    ] + ([main] if main else []):
        order = fields.BY_TAG[field.tag].order
        kept = [number for number in dict.fromkeys([*field.all("m"), *cancelled]) if number not in valid]
        record = record.swap(field, field.set("l", issn_l, order=order).set("m", *kept, order=order))
    return record


def choices(serials: Sequence[Serial]) -> list[str]:
    """The ISSN-Ls on record for these serials, the oldest serial's first."""
    return list(dict.fromkeys(filter(None, (description.issn_l(serial.record) for serial in serials))))


def first_issn(records: Iterable[Record]) -> str:
    return next(filter(issn.is_valid, map(description.main_issn, records)), "")


def _chosen(serials: Sequence[Serial], wanted: str | None) -> str:
    recorded = choices(serials)
    if not wanted:
        if len(recorded) > 1:
            raise ChoiceNeededError(recorded)
        return recorded[0] if recorded else first_issn(serial.record for serial in serials)
    number = issn.read(wanted)
    if not number or number not in (*recorded, *(description.main_issn(serial.record) for serial in serials)):
        raise InvalidRequestError(
            "issn_l", gettext_noop("The ISSN-L must be the ISSN or ISSN-L of one of these editions.")
        )
    return number


def link_editions(actor: store.Actor, first_id: int, second_id: int, issn_l: str | None = None) -> str:
    """Link two editions, and give them and all theirs one ISSN-L, which is returned."""
    require_centre(actor)
    with editing(actor) as batch:
        first, second = fetch(first_id), fetch(second_id)
        serials = sorted({*family(first), *family(second)}, key=lambda serial: serial.pk)
        chosen = _chosen(serials, issn_l)
        earlier = [
            number
            for serial in serials
            if (field := _issn_l_field(serial.record))
            for number in field.all("m")
        ]
        for serial in serials if chosen else ():
            batch[serial] = with_issn_l(batch[serial], chosen, [*earlier, *choices(serials)])
        linking.add_link(batch, first, second, Relation.PARALLEL)
    return chosen


def _split_issn_l(batch: Batch, sides: Sequence[Sequence[Serial]], shared: str) -> None:
    """The side that has the ISSN-L as an ISSN keeps it; if neither has, those who stay do."""
    owner = next(
        (side for side in sides if any(shared in description.own_issns(one.record) for one in side)),
        sides[-1],
    )
    labels = [shared if side is owner else first_issn(one.record for one in side) for side in sides]
    for side, label in zip(sides, labels, strict=True):
        others = [
            number
            for other in sides
            if other is not side
            for one in other
            for number in description.own_issns(one.record)
        ]
        for serial in side:
            batch[serial] = with_issn_l(batch[serial], label, revived=[*labels, *others])


def unlink_edition(actor: store.Actor, serial_id: int, version: int | None = None) -> None:
    """Take a serial out of its family. The rest stay linked, and each side has an ISSN-L of its own."""
    require_centre(actor)
    with editing(actor) as batch:
        serial = fetch(serial_id, version)
        rest = [other for other in family(serial) if other != serial]
        if not rest:
            raise store.ConflictError(gettext_noop("This serial has no other edition."))
        nearest = [
            other
            for relation, other in links.neighbours([serial])[serial.pk]
            if relation is Relation.PARALLEL
        ]
        for other in rest:
            linking.remove_link(batch, serial, other, Relation.PARALLEL)
        for other in nearest[1:]:
            linking.add_link(batch, nearest[0], other, Relation.PARALLEL)
        if (shared := description.issn_l(serial.record)) in choices(rest):
            _split_issn_l(batch, [[serial], rest], shared)


class Edit(NamedTuple):
    """A serial's record as it is about to be saved."""

    record: Record
    source: str
    #: None for a new serial.
    serial_id: int | None


def _named_issns(record: Record) -> list[str]:
    return [field.get("0") for field in record.all(tags.PARALLEL_ISSN) if field.get("S") != "f"]


def editions_of(edits: Sequence[Edit]) -> list[list[Serial]]:
    """Each one's parallel editions, however indirect, the oldest first. The number of queries is fixed."""
    unsaved = [
        Serial(pk=-at, source=edit.source, content=normalized.serialise(edit.record))
        for at, edit in enumerate(edits)
    ]
    resolved = links.resolve_links(unsaved)
    owners = defaultdict(list)
    for owner in lookup.holders([one for edit in edits for one in _named_issns(edit.record)], OWN_NUMBER):
        for held in description.held_issns(owner.record):
            if held.role in OWN_NUMBER:
                owners[indexing.number_key(held.number)].append(owner)
    stored = Serial.objects.live().defer("words").in_bulk([one.serial_id for one in edits if one.serial_id])
    nearest = [
        [
            *(target for link, target in resolved[-at] if target and link.relation is Relation.PARALLEL),
            *(owner for one in _named_issns(edit.record) for owner in owners[indexing.number_key(one)]),
            *([stored[edit.serial_id]] if edit.serial_id in stored else []),
        ]
        for at, edit in enumerate(edits)
    ]
    starts = list({serial for some in nearest for serial in some})
    if not starts:
        return [[] for _ in edits]
    graph = links.link_graph(starts, [Relation.PARALLEL])
    found = [{pk: one for start in some for pk, one in graph.connected_to(start).items()} for some in nearest]
    return [
        [editions[pk] for pk in sorted(editions) if pk != edit.serial_id]
        for edit, editions in zip(edits, found, strict=True)
    ]


class SharedIssnLs:
    """The ISSN-Ls for serials that get their numbers in one save, where editions must agree on one."""

    def __init__(self, edits: Sequence[Edit]) -> None:
        self._edits, self._editions = edits, editions_of(edits)
        self._by_id = {edit.serial_id: some for edit, some in zip(edits, self._editions, strict=True)}
        self._settled: dict[int | None, str] = {}

    def inherited(self, position: int) -> str:
        """The ISSN-L of the serial's other editions. Where none is on record, their first ISSN is it."""
        record, _, serial_id = self._edits[position]
        own = self._editions[position]
        # A 2013 joins from one side only, so an edition of this save may know of further ones.
        further = [other for one in own for other in self._by_id.get(one.pk, ()) if other.pk != serial_id]
        editions = list(dict.fromkeys([*own, *further]))
        unlabelled = [one for one in editions if not description.issn_l(one.record)]
        candidates = [
            *(self._settled.get(one.pk, "") for one in editions),
            *(description.issn_l(one.record) for one in editions),
            *(description.main_issn(one.record) for one in unlabelled),
        ]
        # A further number on one serial is a new title's, and that has its own ISSN-L.
        earlier = {
            number
            for entry in authorisations(record)
            if entry.valid_to
            for number in (entry.issn, entry.issn_l)
        }
        return next((number for number in candidates if issn.is_valid(number) and number not in earlier), "")

    def settle(self, position: int, issn_l: str) -> None:
        self._settled[self._edits[position].serial_id] = issn_l


def inherited_issn_l(record: Record, source: str, serial_id: int | None) -> str:
    return SharedIssnLs([Edit(record, source, serial_id)]).inherited(0)
