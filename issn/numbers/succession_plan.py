"""Checking a title change, merger or split against the register, and working out each of its records.

A *title* here is a list of serials: its editions, the printed one first.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from catalog import store
from catalog.editing.batch import Batch
from catalog.models import Serial
from catalog.record import Record, description, fields, record_type, tags, titles
from catalog.record.authorised import authorisations
from catalog.record.definitions import OWN_NUMBER, Role
from catalog.record.link_kinds import Kind
from catalog.record.links import Relation, Side
from catalog.record.messages import gettext_noop
from catalog.record.rules import errors
from catalog.record.tidying import UNSTORABLE
from catalog.search import lookup
from catalog.search.history import histories
from catalog.search.links import LinkGraph, link_graph
from catalog.store import links
from catalog.store.drafts import draft_edit
from issn.numbers import blocks, key_titles
from issn.numbers.assignment import check_year, requesting_issn
from issn.numbers.title_change import ended, renamed_editions, successor_record
from issn.refusals import InvalidRequestError, KeyTitleTakenError, NoNumberLeftError

#: On each side of one change.
MOST_TITLES = 20
MEDIA = tuple(record_type.MEDIA.values())
#: After these, the earlier title may still appear.
_IN_PART = (Kind.CONTINUED_IN_PART_BY, Kind.SUPERSEDED_IN_PART_BY, Kind.ABSORBED_IN_PART_BY)

Title = list[Serial]


@dataclass(frozen=True)
class Successor:
    """A new title, or by its ``id`` a serial that exists and keeps its ISSN."""

    title: str = ""
    key_title: str | None = None
    qualifier: str | None = None
    #: By default, all those of the old titles.
    media: Sequence[str] = ()
    id: int | None = None


@dataclass(frozen=True)
class Succession:
    """What is asked for. Any one edition stands for its title."""

    earlier: Sequence[int]
    later: Sequence[Successor]
    year: int
    last_year: int | None = None
    #: Those of ``earlier`` that give up only a part, and go on.
    continuing: Sequence[int] = ()
    #: Editions that stay as they are.
    leave_out: Sequence[int] = ()
    provisional: bool = False


class SuccessorClashError(KeyTitleTakenError):
    #: Which of the successors it is about.
    position = 0


def _medium(serial: Serial) -> str:
    return record_type.medium(serial.record)


def _print_first(serial: Serial) -> int:
    return (*MEDIA, _medium(serial)).index(_medium(serial))


def live_serial(serial_id: int, parameter: str) -> Serial:
    serial = Serial.objects.filter(pk=serial_id).first()
    if serial is None:
        raise InvalidRequestError(parameter, gettext_noop("There is no serial %(id)s."), id=serial_id)
    if serial.merged_into_id:
        text = gettext_noop("Serial %(id)s was a duplicate and is now serial %(other)s.")
        raise InvalidRequestError(parameter, text, id=serial_id, other=serial.merged_into_id)
    if serial.deleted:
        raise InvalidRequestError(parameter, gettext_noop("Serial %(id)s is deleted."), id=serial_id)
    return serial


def other_media(serial: Serial) -> list[Serial]:
    """The title's other editions, by link, ISSN-L or field 2013."""
    issn_l = description.issn_l(serial.record)
    sharing = lookup.holders([issn_l], Role.LINKING) if issn_l else []
    named = [one.get("0") for one in serial.record.all(tags.PARALLEL_ISSN) if one.get("S") != "f"]
    starts = [
        serial,
        *(one for one in sharing if description.issn_l(one.record) == issn_l),
        *lookup.holders(named, OWN_NUMBER),
    ]
    whole = link_graph(starts, [Relation.PARALLEL])
    serials = {pk: one for some in whole.joined.values() for pk, one in some.items()}
    # Older records have translations and reprints in 4243 too, and those keep their titles.
    graph = LinkGraph(whole.links, defaultdict(dict))
    for pk, resolved in whole.links.items():
        for link, target in resolved:
            if target and link.kind is Kind.PARALLEL_EDITION:
                graph.joined[pk][target.pk], graph.joined[target.pk][pk] = target, serials[pk]
    found = {one for start in starts for one in graph.connected_to(start).values()} - {serial}
    return sorted(found, key=lambda one: (_print_first(one), one.pk))


def _titles(named: Sequence[Serial]) -> list[Title]:
    """Serials that are editions of each other make one title."""
    found: list[Title] = []
    for serial in named:
        title = [serial, *other_media(serial)]
        if known := next((other for other in found if not set(other).isdisjoint(title)), None):
            known += [one for one in title if not any(one in other for other in found)]
        else:
            found.append(title)
    return [sorted(title, key=_print_first) for title in found]


def _successor_of(serial: Serial) -> Serial | None:
    """A serial of the register that has wholly taken this one's place."""
    history = histories([serial])[serial.pk]
    for (earlier, later), kind in history.successions.items():
        came_back = (later, earlier) in history.successions and not description.has_ceased(serial.record)
        if earlier == serial.pk and later in history.serials and kind not in _IN_PART and not came_back:
            return history.serials[later]
    return None


def _start(serial: Serial) -> int:
    """Its first year, or that of its present ISSN."""
    valid = [entry.valid_from or 0 for entry in authorisations(serial.record) if entry.is_open]
    return max([description.years(serial.record)[0] or 0, *valid])


def _ceased_before(serial: Serial, year: int) -> bool:
    return description.has_ceased(serial.record) and (description.years(serial.record)[1] or 0) < year


class Plan:
    """Checks a request against the register, and works out every record. Use it under the write lock."""

    def __init__(self, asked: Succession) -> None:
        self.asked = asked
        self._check_request()
        self.left_out: list[Serial] = []
        named = [live_serial(pk, "from") for pk in asked.earlier]
        existing = {one.id: live_serial(one.id, "to") for one in asked.later if one.id}
        whole = _titles(named)
        self._check_lists(whole, list(existing.values()))
        self.earlier = [self._taking_part(title, named) for title in whole]
        self.ending = [
            title for title in self.earlier if all(one.pk not in asked.continuing for one in title)
        ]
        self.batch = Batch()
        for title in self.earlier:
            for serial in title:
                self._close(serial) if title in self.ending else self._check_running(serial, "continuing")
        #: The records of the new serials, by address. Such a serial has no id yet.
        self.new: dict[str | None, Record] = {}
        self._key_titles: set[str] = set()
        self.later = [
            self._existing(existing[one.id]) if one.id else self._new(position, one)
            for position, one in enumerate(asked.later)
        ]
        self._check_stock()
        for title in self.later:
            self._link(title)

    def _check_request(self) -> None:
        asked = self.asked
        check_year(asked.year, "year")
        if asked.last_year is not None:
            check_year(asked.last_year, "last_year")
        for parameter, given in (("from", asked.earlier), ("to", asked.later)):
            if not 1 <= len(given) <= MOST_TITLES:
                text = gettext_noop("Give from 1 to %(most)s earlier titles, and as many later ones at most.")
                raise InvalidRequestError(parameter, text, most=MOST_TITLES)
        for position, one in enumerate(asked.later):
            if one.id and one != Successor(id=one.id):
                text = gettext_noop("A successor that exists is named by its id alone.")
                raise InvalidRequestError(f"to[{position}].id", text)
            if not one.id and not one.title.strip():
                raise InvalidRequestError(f"to[{position}].title", gettext_noop("Give the new title."))
        ids = [*asked.earlier, *(one.id for one in asked.later if one.id)]
        for at, pk in enumerate(ids):
            if pk in ids[:at]:
                parameter = "from" if at < len(asked.earlier) else "to"
                raise InvalidRequestError(parameter, gettext_noop("Serial %(id)s is named twice."), id=pk)
        for pk in set(asked.continuing).difference(asked.earlier):
            text = gettext_noop("Serial %(id)s is not among the earlier titles.")
            raise InvalidRequestError("continuing", text, id=pk)

    def _check_lists(self, earlier: Sequence[Title], existing: Sequence[Serial]) -> None:
        seen = {serial for title in earlier for serial in title}
        for serial in existing:
            if not seen.isdisjoint(title := [serial, *other_media(serial)]):
                text = gettext_noop("“%(title)s” is an edition of a title that takes part already.")
                raise InvalidRequestError("to", text, title=serial.full_title)
            seen.update(title)
        others = {one.pk for one in seen.difference(existing)}.difference(self.asked.earlier)
        for pk in set(self.asked.leave_out) - others:
            text = gettext_noop(
                "Serial %(id)s cannot be left out: it is not a further edition of these titles."
            )
            raise InvalidRequestError("leave_out", text, id=pk)

    def _is_there(self, edition: Serial, since: int) -> bool:
        """Whether an edition that nobody named appears at the time of the change."""
        return not (
            edition.pk in self.asked.leave_out
            or _ceased_before(edition, since)
            or _start(edition) > self.asked.year
            or record_type.status(edition.record) == record_type.NEVER_PUBLISHED
            or _successor_of(edition)
        )

    def _taking_part(self, title: Title, named: Sequence[Serial]) -> Title:
        ends = [description.years(one.record)[1] for one in title if one in named]
        since = min(filter(None, [*ends, self.asked.last_year, self.asked.year - 1]))
        if any(one.pk in self.asked.continuing for one in title):
            since = self.asked.year
        taking_part = [one for one in title if one in named or self._is_there(one, since)]
        self.left_out += [one for one in title if one not in taking_part]
        return taking_part

    def _close(self, serial: Serial) -> None:
        year, last_year = self.asked.year, self.asked.last_year
        if successor := _successor_of(serial):
            text = gettext_noop("“%(title)s” has a successor already: “%(other)s”.")
            raise store.ConflictError(text, title=serial.full_title, other=successor.full_title)
        self._check_started(serial, year, "year")
        if last_year is not None:
            self._check_started(serial, last_year, "last_year")
        end = description.years(serial.record)[1] or last_year or max(year - 1, _start(serial))
        if end > year:
            text = gettext_noop("“%(title)s” would end in %(year)s, after its successor's first year.")
            parameter = "last_year" if end == last_year else "year"
            raise InvalidRequestError(parameter, text, title=serial.full_title, year=end)
        self.batch[serial] = ended(serial.record, max(end, _start(serial)))

    def _check_started(self, serial: Serial, year: int, parameter: str) -> None:
        if year < _start(serial):
            text = gettext_noop("“%(title)s” began only in %(year)s.")
            raise InvalidRequestError(parameter, text, title=serial.full_title, year=_start(serial))

    def _check_running(self, serial: Serial, parameter: str) -> None:
        self._check_started(serial, self.asked.year, "year")
        if _ceased_before(serial, self.asked.year):
            text = gettext_noop("“%(title)s” has ceased, so it cannot go on in %(year)s.")
            raise InvalidRequestError(parameter, text, title=serial.full_title, year=self.asked.year)

    def _existing(self, serial: Serial) -> Title:
        self._check_running(serial, "to")
        others = [one for one in other_media(serial) if self._is_there(one, self.asked.year)]
        return sorted([serial, *others], key=_print_first)

    def _new(self, position: int, wanted: Successor) -> Title:
        # In each medium, the first title that has it lends its description.
        models: dict[str, Serial] = {}
        for serial in sorted((one for title in self.earlier for one in title), key=_print_first):
            models.setdefault(_medium(serial), serial)
        if not set(wanted.media) <= set(models):
            text = gettext_noop("None of the earlier titles appears in this medium.")
            raise InvalidRequestError(f"to[{position}].media", text)
        records = [
            _fit_for_issn(successor_record(model.record, wanted.title, self.asked.year))
            for medium, model in models.items()
            if medium in (wanted.media or models)
        ]
        title = []
        for record, qualifier in zip(records, self._qualifiers(position, wanted, records), strict=True):
            draft = draft_edit(
                requesting_issn(
                    record,
                    wanted.key_title,
                    qualifier,
                    provisional=self.asked.provisional,
                    valid_from=self.asked.year,
                )
            )
            # The draft has spaces for control characters, so the write path would no longer see them.
            if errors(draft.findings):
                raise store.RulesBrokenError(draft.findings)
            title.append(links.unsaved_serial(draft))
            self.new[title[-1].address] = draft.record
        return title

    def editions_ahead(self, title: str) -> list[Serial]:
        """Where an edition has changed to this title on its own, its successor."""
        return renamed_editions(self.left_out, title)

    def _qualifiers(self, position: int, wanted: Successor, records: Sequence[Record]) -> list[str]:
        """The first edition has the qualifier as given. Each other one adds its medium."""
        key_title = titles.from_typed((wanted.key_title or "").strip() or key_titles.propose(records[0]))
        media = [key_titles.medium_qualifier(one) or record_type.medium(one).title() for one in records]
        has_first = bool(self.editions_ahead(wanted.title))

        def for_each(given: str) -> list[str]:
            shared = [part for part in given.split(". ") if part and part not in media]
            each = [". ".join([*shared, medium]) for medium in media]
            return each if has_first else [given, *each[1:]]

        qualifiers = for_each(titles.unbracketed(wanted.qualifier or ""))
        for qualifier in qualifiers:
            if holder := key_titles.taken_by(key_title, qualifier):
                free = [
                    one
                    for one in key_titles.free_qualifiers(records[0], key_title)
                    if not any(key_titles.taken_by(key_title, each) for each in for_each(one))
                ]
                clash = SuccessorClashError(holder, free)
                clash.position = position
                raise clash
            if (identity := titles.key_title_identity(key_title, qualifier)) in self._key_titles:
                raise InvalidRequestError(
                    f"to[{position}].qualifier",
                    gettext_noop(
                        "Two new serials would have the key title “%(key_title)s”. Tell them apart."
                    ),
                    key_title=UNSTORABLE.sub(" ", titles.with_qualifier(titles.shown(key_title), qualifier)),
                )
            self._key_titles.add(identity)
        return qualifiers

    def _check_stock(self) -> None:
        if (left := len(blocks.free_numbers(len(self.new)))) < len(self.new):
            raise (
                NoNumberLeftError
                if not left
                else store.ConflictError(
                    gettext_noop(
                        "This needs %(needed)s ISSNs, and the stock has %(left)s. Register a new block."
                    ),
                    needed=len(self.new),
                    left=left,
                )
            )

    def _link(self, later: Title) -> None:
        """Each old edition leads to the successor in its own medium, or else to the first."""
        for target in later:
            sources = [
                (title, some)
                for title in self.earlier
                if (some := [one for one in title if _nearest(later, one) is target])
            ]
            ending = [some for title, some in sources if title in self.ending]
            # A serial that begins with the change is a new title, though it had its record beforehand.
            first_year = description.years(target.record)[0] or 0
            absorbs = target.pk is not None and first_year < self.asked.year
            if len(self.later) > 1:
                kind = Kind.ABSORBED_IN_PART_BY if absorbs else Kind.SPLIT_INTO
            elif absorbs:
                kind = Kind.ABSORBED_BY
            else:
                kind = Kind.MERGED_INTO if len(ending) > 1 else Kind.CONTINUED_BY
            # MARC has the partners before the result.
            for serial, partner in _partners(ending) if kind is Kind.MERGED_INTO else ():
                self._join(serial, Kind.MERGED_WITH, partner)
            in_part = Kind.ABSORBED_IN_PART_BY if absorbs else Kind.CONTINUED_IN_PART_BY
            for title, some in sources:
                for serial in some:
                    self._join(serial, kind if title in self.ending else in_part, target)

    def _join(self, serial: Serial, kind: Kind, target: Serial) -> None:
        side = Side.of(kind)
        self.batch[serial] = links.with_link(self.batch[serial], serial.source, target, side, correcting=True)
        if target.pk is None:
            record = self.new[target.address]
            self.new[target.address] = links.with_link(record, target.source, serial, side.inverse)
        else:
            record = self.batch[target]
            self.batch[target] = links.with_link(record, target.source, serial, side.inverse, correcting=True)


def _fit_for_issn(record: Record) -> Record:
    """The old title's record type may be a legacy one, in which field 2005 is not allowed."""
    code = record_type.code(record)
    if fields.AUTHORISED_ISSN.allowed_in(record) or code[1:2] not in ("b", "d", "p"):
        return record
    return record_type.with_code(record, f"{code[0]}{'d' if code[1] == 'd' else 'b'}{record_type.REGULAR}z")


def _nearest(title: Title, serial: Serial) -> Serial:
    return next((one for one in title if _medium(one) == _medium(serial)), title[0])


def _partners(merging: Sequence[Title]) -> Iterator[tuple[Serial, Serial]]:
    for title in merging:
        for serial in title:
            yield from ((serial, _nearest(other, serial)) for other in merging if other is not title)
