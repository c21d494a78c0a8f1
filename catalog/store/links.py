"""What a save changes in linked serials: the other side of a link, and the editions' field 2013."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from catalog.formats.pica import normalized
from catalog.models import Serial
from catalog.record import Field, Record, description, fields, record_type, scripts, tags, titles
from catalog.record.link_kinds import MEANINGS, Kind
from catalog.record.links import Link, Relation, Side, related, restated
from catalog.record.rules.content import LINK_ONE_SIDED
from catalog.search.links import (
    ResolvedLink,
    link_targets,
    link_to,
    neighbours,
    points_to,
    resolve_links,
)
from catalog.store.changes import Change
from catalog.store.drafts import Draft
from catalog.store.pending import PendingChange
from catalog.store.refusals import RefusedError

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


def with_link(
    record: Record, source: str, target: Serial, wanted: Relation | Side, *, correcting: bool = False
) -> Record:
    """Add a link unless there is one. A link that gave only the target's title becomes this one.

    One that is there takes the wanted kind if it named none, or if ``correcting``.
    """
    side = Side.of(wanted)
    phrase = MEANINGS[side.kind].phrase
    for link in _links_to(record, source, target):
        if link.side.family is side.family:
            if link.kind is not side.kind and (correcting or link.side.is_plain):
                return record.swap(link.field, restated(link, side, phrase=phrase))
            return record
        if link.relation is Relation.EARLIER_AND_LATER and side.tag == tags.TITLE_HISTORY:
            return record
    note = _EDITIONS.get(record_type.medium(target.record), "") if side.kind is Kind.PARALLEL_EDITION else ""
    field = link_to(target, side, source, phrase=phrase, note=note)
    for link in related(record):
        unlinked = link.side.family is side.family and link.field.tag == side.tag and not link.names_target
        if unlinked and titles.words(link.title) in map(titles.words, (target.title, target.full_title)):
            return record.swap(link.field, scripts.with_marks_of(link.field, field))
    return record.add(field)


def with_side(
    record: Record, source: str, other: Serial, wanted: Relation | Side, *, correcting: bool = False
) -> Record:
    """One record's side of a link, with the ISSN of a parallel edition."""
    record = with_link(record, source, other, wanted, correcting=correcting)
    return (
        with_parallel_issn(record, other.record) if Side.of(wanted).relation is Relation.PARALLEL else record
    )


def without_side(record: Record, source: str, other: Serial, unwanted: Relation | Side) -> Record:
    gone = [
        link.field
        for link in _links_to(record, source, other)
        if (link.side.family is unwanted.family if isinstance(unwanted, Side) else link.relation is unwanted)
        # The series that the issues print is part of the description.
        and link.field.tag not in tags.SERIES_STATEMENTS
    ]
    if Side.of(unwanted).relation is Relation.PARALLEL:
        numbers = description.own_issns(other.record)
        gone += [field for field in record.all(tags.PARALLEL_ISSN) if field.get("0") in numbers]
    return scripts.edited(record, lambda plain: Record(field for field in plain if field not in gone))


@dataclass
class Consequence:
    """The change to one linked serial."""

    serial: Serial
    record: Record
    #: The saves that call for it, each with the tag of its field that does.
    causes: list[tuple[PendingChange, str]]

    @property
    def change(self) -> Change:
        note = self.causes[0][0].change.linked_note
        return Change(self.record, self.serial.pk, self.serial.version, note)

    def warn(self, refusal: RefusedError) -> None:
        for pending, tag in self.causes:
            finding = LINK_ONE_SIDED.about(tag, "9", self.serial.full_title, reason=refusal.message)
            pending.findings.append(finding._replace(other_serial=self.serial.pk))


def consequences(stored: Sequence[PendingChange]) -> list[Consequence]:
    """For edits that have just been stored. Deleting a serial leaves the links to it, for a restore."""
    found: dict[Serial, Consequence] = {}

    def of(other: Serial, pending: PendingChange, tag: str) -> Consequence:
        consequence = found.setdefault(other, Consequence(other, other.record, []))
        if not any(cause is pending for cause, _ in consequence.causes):
            consequence.causes.append((pending, tag))
        return consequence

    edits = list(_edits(stored))
    old_links = resolve_links([edit.before for edit in edits])
    new_links = resolve_links([edit.after for edit in edits])
    numbered = [edit.after for edit in edits if edit.assigned]
    linked = neighbours(numbered) if numbered else {}
    for edit in edits:
        pending, before, after = edit.last, edit.before, edit.after
        old, new = _targets(before, old_links[before.pk]), _targets(after, new_links[after.pk])
        # Removals come first, so that a link that changes its direction is answered by one that does too.
        for (family, other), link in old.items():
            if (family, other) not in new:
                change = of(other, pending, fields.shown_tag(link.field))
                change.record = without_side(change.record, other.source, before, link.side.inverse)
        for (family, other), link in new.items():
            was = old.get((family, other))
            if not was or was.kind is not link.kind:
                change = of(other, pending, fields.shown_tag(link.field))
                change.record = with_side(
                    change.record, other.source, after, link.side.inverse, correcting=bool(was)
                )
        for relation, other in linked.get(after.pk, ()):
            if relation is Relation.PARALLEL:
                change = of(other, pending, fields.AUTHORISED_ISSN.pica3)
                change.record = with_parallel_issn(change.record, after.record)
    return [change for change in found.values() if change.record != change.serial.record]


class _Edit(NamedTuple):
    """A serial before a batch and after it, with the batch's last change to it."""

    last: PendingChange
    before: Serial
    after: Serial
    assigned: bool


def _edits(stored: Sequence[PendingChange]) -> Iterator[_Edit]:
    """Only those that change a link or get a number. The others cost no query."""
    by_serial: dict[int | None, list[PendingChange]] = {}
    for pending in stored:
        by_serial.setdefault(pending.serial_id, []).append(pending)
    for pk, batch in by_serial.items():
        old, last = batch[0].existing, batch[-1]
        after = unsaved_serial(last.draft, pk)
        # It may be another edit's neighbour, and so be changed again.
        after.version = last.next_version
        before = Serial(pk=pk, source=after.source, content=normalized.serialise(Record()))
        if old:
            before.content, before.zdb_id, before.address = old.content, old.zdb_id, old.address
        assigned = any(pending.assigned for pending in batch)
        if not last.change.delete and (assigned or related(before.record) != related(after.record)):
            yield _Edit(last, before, after, assigned)


def unsaved_serial(draft: Draft, pk: int | None = None) -> Serial:
    """Enough of a serial to link to, without a query."""
    return Serial(pk=pk, source=draft.source, content=draft.content, **draft.derived.columns._asdict())


def _targets(serial: Serial, resolved: Iterable[ResolvedLink]) -> dict[tuple[Relation | Kind, Serial], Link]:
    """This serial's own links that lead to another, by their family and target."""
    return {(link.side.family, target): link for link, target in resolved if target and target != serial}
