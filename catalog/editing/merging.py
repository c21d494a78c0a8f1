"""Merging a duplicate into the serial that survives, field by field."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from django.utils.translation import gettext

from catalog import store
from catalog.editing.batch import fetch
from catalog.formats.pica import pica3
from catalog.models import Serial
from catalog.record import (
    Field,
    Record,
    description,
    fields,
    identifiers,
    indexing,
    record_type,
    scripts,
    tags,
)
from catalog.record.authorised import Authorisation
from catalog.record.definitions import FieldDefinition
from catalog.record.links import Link, restated
from catalog.record.messages import gettext_noop
from catalog.search.links import resolve_links

_CARRIED = (tags.CARRIED_MARC, tags.CARRIED_PICA3)


class Option(NamedTuple):
    """Lines that are kept or dropped together. The id holds as long as both serials keep their versions."""

    id: str
    lines: Sequence[Field]
    in_survivor: bool
    in_duplicate: bool
    default: bool


class Difference(NamedTuple):
    tag: str
    definition: FieldDefinition | None
    #: Any number of the options may be kept. Otherwise exactly one is.
    repeatable: bool
    options: list[Option]


def _identifies_record(field: Field) -> bool:
    """Numbers and stamps stay with their record. The duplicate's tombstone leads from its numbers onwards."""
    control_field = field.tag == tags.CARRIED_MARC and bool(field.get("V"))
    return field.tag in (tags.RECORD_NUMBER, tags.ZDB_ID) or field.tag.startswith("001") or control_field


def _kind(field: Field) -> str:
    return f"{field.full_tag} {field.get('T')}" if field.tag in _CARRIED else field.full_tag


def _link_for_source(link: Link, source: str, new_source: str) -> Field:
    """A record number means something only within its catalogue."""
    if source == new_source or not link.record_number:
        return link.field
    number = identifiers.number_for_link(identifiers.address(link.record_number, source), new_source)
    if link.field.get("9") == link.record_number:
        return link.field.set("9", number)
    return restated(link, record_number=number)


class Merge:
    def __init__(self, survivor: Serial, duplicate: Serial) -> None:
        if survivor == duplicate:
            raise store.ConflictError(gettext_noop("A serial cannot be merged with itself."))
        self.survivor, self.duplicate = survivor, duplicate
        self._links = resolve_links([survivor, duplicate])
        #: Twins are no matter for choice: each goes with its line, which is held without its marks.
        self._twins: dict[Field, list[Field]] = {}
        self._targets: dict[Field, object] = {}
        self._own_issns = {*description.own_issns(survivor.record), *description.own_issns(duplicate.record)}
        #: The fields about which there is nothing to decide.
        self.settled = [field for field in survivor.record if _identifies_record(field)]
        self.differences: list[Difference] = []
        kinds: dict[str, tuple[list[Field], list[Field]]] = {}
        sides = [list(self._lines(survivor)), list(self._lines(duplicate))]
        for field in pica3.in_pica3_order(Record([*sides[0], *sides[1]])):
            kinds.setdefault(_kind(field), ([], []))
        for at, side in enumerate(sides):
            for field in side:
                kinds[_kind(field)][at].append(field)
        for ours, theirs in kinds.values():
            if set(ours) == set(theirs):
                self.settled += ours
            else:
                self.differences.append(self._difference(len(self.differences), ours, theirs))

    def _lines(self, serial: Serial) -> Iterator[Field]:
        """The serial's fields as the survivor would hold them. Links between the two vanish."""
        resolved = {link.field: (link, target) for link, target in self._links[serial.pk]}
        twins = {id(first): its for first, its in scripts.pairs_in(serial.record)}
        for field in scripts.without_twins(serial.record):
            if field in resolved:
                link, target = resolved[field]
                if target not in (self.survivor, self.duplicate):
                    line = _link_for_source(link, serial.source, self.survivor.source)
                    line = self._holding(line, twins.get(id(field), []))
                    self._targets[line] = (link.relation, target or link.zdb_id or line)
                    yield line
            elif not _identifies_record(field):
                yield self._holding(field, twins.get(id(field), []))

    def _holding(self, field: Field, twins: list[Field]) -> Field:
        """The line, with its twins put aside. For each script, the survivor's come first and stay."""
        if not twins:
            return field
        line = scripts.unmarked(field)
        held = self._twins.setdefault(line, [])
        held += [twin for twin in twins if twin.script not in {one.script for one in held}]
        return line

    def _with_twins(self, record: Record) -> Record:
        both = (*scripts.pairs_in(self.survivor.record), *scripts.pairs_in(self.duplicate.record))
        for tag in {pair.twins[0].tag for pair in both}:
            unlinked = {
                its[0]: scripts.Pair(None, its) for first, its in both if not first and its[0].tag == tag
            }
            kept = [scripts.Pair(line, self._twins.get(line, [])) for line in record.all(tag)]
            record = scripts.with_pairs(record, tag, [*kept, *unlinked.values()])
        return record

    def _information(self, line: Field) -> set[object]:
        """What would be lost with this line."""
        if line.tag == tags.DOCUMENT_NUMBER:
            return {indexing.number_key(line.get("0"))}
        if line.tag == tags.PARALLEL_ISSN and line.get("0") in self._own_issns:
            return set()
        numbers: set[object] = {(held.code, held.number) for held in description.held_issns(Record([line]))}
        return numbers or {self._targets.get(line, line)}

    def _union(self, ours: list[Field], lines: list[Field]) -> set[Field]:
        """Of two lines with one ISSN, an authorised one is kept, else the one with more numbers."""

        def rank(line: Field) -> tuple[bool, int]:
            authorised = line.tag == tags.AUTHORISED_ISSN and Authorisation(line).authorised
            return not authorised, -len(self._information(line))

        kept: set[Field] = set()
        for line in sorted(lines, key=rank):
            information = self._information(line)
            # Only the other record's lines can make one redundant.
            rivals = [self._information(one) for one in kept if (one in ours) != (line in ours)]
            if information - set().union(*rivals):
                kept.add(line)
        return kept

    def _difference(self, number: int, ours: list[Field], theirs: list[Field]) -> Difference:
        first = (ours or theirs)[0]
        definition = fields.definition_of(first)
        tag = f"MARC {first.get('T')}" if first.tag == tags.CARRIED_MARC else fields.shown_tag(first)
        tag = f"UNIMARC {first.unimarc_tag}" if first.unimarc_tag else tag
        if definition is None or not definition.repeatable:
            options = [
                Option(f"{number}-0", ours, True, False, default=bool(ours)),
                Option(f"{number}-1", theirs, False, True, default=not ours),
            ]
            return Difference(tag, definition, False, options)
        lines = list(dict.fromkeys([*ours, *theirs]))
        kept = self._union(ours, lines)
        options = [
            Option(f"{number}-{at}", [line], line in ours, line in theirs, line in kept)
            for at, line in enumerate(lines)
        ]
        return Difference(tag, definition, True, options)

    @property
    def media_differ(self) -> bool:
        """Then they are more likely parallel editions, each with an ISSN of its own, than duplicates."""
        return record_type.medium(self.survivor.record) != record_type.medium(self.duplicate.record)

    @property
    def defaults(self) -> set[str]:
        return {option.id for one in self.differences for option in one.options if option.default}

    def record(self, chosen: Collection[str]) -> Record:
        lines = list(self.settled)
        for difference in self.differences:
            kept = [option for option in difference.options if option.id in chosen]
            if not difference.repeatable:
                kept = kept[:1] or [option for option in difference.options if option.default]
            lines += [line for option in kept for line in option.lines]
        # Carried fields share one tag, and their order is part of the record.
        places = {field: at for at, field in enumerate(map(scripts.unmarked, self.survivor.record))}
        ordered = sorted(lines, key=lambda line: places.get(scripts.unmarked(line), len(places)))
        return self._with_twins(Record(ordered))

    def changes(self, chosen: Collection[str]) -> list[store.Change]:
        survivor, duplicate = self.survivor, self.duplicate
        # A note is kept in the language of its author.
        note = gettext("Merged with the duplicate %(address)s") % {"address": duplicate.get_absolute_url()}
        return [
            store.Change(None, duplicate.pk, duplicate.version, delete=True, merge_into=survivor.pk),
            store.Change(self.record(chosen), survivor.pk, survivor.version, note),
        ]

    def refusal(self, actor: store.Actor, chosen: Collection[str]) -> store.RefusedError | None:
        """What the write path would say. Nothing is stored."""
        outcomes = store.write(actor, self.changes(chosen), dry_run=True)
        return next((outcome.refusal for outcome in outcomes if outcome.refusal), None)


def likely_survivor(first: Serial, second: Serial) -> Serial:
    """The one that others rely on: with a 2005, else with a ZDB-ID, else the first."""
    return max(first, second, key=lambda one: (bool(one.record.all(tags.AUTHORISED_ISSN)), bool(one.zdb_id)))


def merge(
    actor: store.Actor,
    survivor: tuple[int, int],
    duplicate: tuple[int, int],
    chosen: Collection[str] | None = None,
) -> Serial:
    """Each serial is given as id and version, and ``chosen`` has ids of options. Returns the survivor."""
    with store.writing():
        plan = Merge(fetch(*survivor), fetch(*duplicate))
        return store.save_all(actor, plan.changes(plan.defaults if chosen is None else chosen))[1]
