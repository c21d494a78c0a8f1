"""A title's history, and which of its ISSNs was valid in a year."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from catalog.models import Serial
from catalog.record import description, issn, period, record_type, tags, titles
from catalog.record.authorised import authorisations
from catalog.record.link_kinds import MEANINGS, Kind
from catalog.record.links import PARTNER, Link, Relation
from catalog.search.links import MOST_TITLES, LinkGraph, link_graph

_SUCCESSIONS = (Relation.EARLIER, Relation.LATER, Relation.EARLIER_AND_LATER)
#: The later title ran before these, so the earlier one is no former name of it.
ABSORPTIONS = (Kind.ABSORBED_BY, Kind.ABSORBED_IN_PART_BY)


@dataclass
class History:
    """A serial with its earlier and later titles, however indirect."""

    serials: dict[int, Serial]
    #: Titles that links name but the register does not hold, under negative ids.
    absent: dict[int, Link] = field(default_factory=dict)
    #: For the ids of an earlier title and a later one, what became of the earlier.
    successions: dict[tuple[int, int], Kind] = field(default_factory=dict)
    #: The ids of two titles that merged, in both orders.
    partners: set[tuple[int, int]] = field(default_factory=set)
    #: There are more titles than ``MOST_TITLES``.
    cut_short: bool = False

    def add(self, earlier: int, later: int, kind: Kind = Kind.CONTINUED_BY) -> None:
        """Of the two sides of a link, often only one names its kind."""
        if (
            earlier != later
            and self.successions.get((earlier, later), Kind.CONTINUED_BY) is Kind.CONTINUED_BY
        ):
            self.successions[earlier, later] = kind


class Validity(NamedTuple):
    issn: str
    serial: Serial
    key_title: str
    valid_from: int | None
    valid_to: int | None


def _history(serial: Serial, found: LinkGraph) -> History:
    reached = list(found.connected_to(serial, MOST_TITLES + 1).items())
    history = History(dict(reached[:MOST_TITLES]), cut_short=len(reached) > MOST_TITLES)
    absent_ids: dict[object, int] = {}
    for pk in history.serials:
        merging: list[int] = []
        for link, target in found.links.get(pk, []):
            if link.path not in (*_SUCCESSIONS, PARTNER) or (target and target.pk not in history.serials):
                continue
            if target:
                other = target.pk
            else:
                name = (
                    link.zdb_id or link.record_number or (*titles.words(link.title), link.creator, link.issn)
                )
                other = absent_ids.setdefault(
                    name if link.title or link.names_target else link.field, -1 - len(absent_ids)
                )
                history.absent.setdefault(other, link)
            if link.relation is Relation.EARLIER:
                history.add(other, pk, MEANINGS[link.kind].inverse)
            elif link.relation is Relation.LATER:
                history.add(pk, other, link.kind)
            elif link.relation is Relation.EARLIER_AND_LATER:
                history.add(other, pk)
                history.add(pk, other)
            elif other != pk:
                history.partners |= {(pk, other), (other, pk)}
                merging.append(other)
            if link.kind is Kind.MERGED_INTO:
                # The partners before it went the same way, whether or not their records say so.
                for partner in merging:
                    history.add(partner, other, link.kind)
                merging = []
    return history


def histories(serials: Sequence[Serial]) -> dict[int, History]:
    """The number of queries is fixed."""
    found = link_graph(serials, (*_SUCCESSIONS, PARTNER))
    return {serial.pk: _history(serial, found) for serial in serials}


def validities(serial: Serial) -> list[Validity]:
    """The serial's ISSNs. One with no period of its own is valid for the years of publication."""
    record = serial.record
    first, last = period.of(record).bounds
    entries = [entry for entry in authorisations(record) if entry.issn]
    if description.issn_status(record) == "suppressed":
        return []
    if not entries:
        cancelled = description.cancelled_issns(record)
        stated = dict.fromkeys(filter(issn.is_valid, record.values(tags.ISSN, "0")))
        return [Validity(number, serial, "", first, last) for number in stated if number not in cancelled]
    ended = max((entry.valid_to or 0 for entry in entries), default=0)
    return [
        Validity(
            entry.issn,
            serial,
            entry.shown_key_title,
            entry.valid_from or (ended + 1 if ended and not entry.valid_to else first),
            entry.valid_to or last,
        )
        for entry in entries
    ]


def _covers(validity: Validity, year: int) -> bool:
    return (validity.valid_from or 0) <= year <= (validity.valid_to or 9999)


def _line(history: History, start: int, year: int, *, forward: bool) -> set[int]:
    """The titles that a serial had become by that year, or had been. Siblings and partners are neither."""
    steps = defaultdict(list)
    for (earlier, later), kind in history.successions.items():
        if forward:
            steps[earlier].append(later)
        elif kind not in ABSORPTIONS:
            steps[later].append(earlier)
    found, queue = {start}, [start]
    for pk in queue:
        first, last = description.years(history.serials[pk].record) if pk > 0 else (None, None)
        # A later title may be the older, but answers only for the years after this one.
        if year >= (last or first or 0) if forward else year <= (first or last or 9999):
            queue += [other for other in steps[pk] if other not in found]
            found.update(steps[pk])
    return found


def valid_in_year(serials: Sequence[Serial], year: int) -> dict[int, list[Validity]]:
    """For each serial, the ISSNs that were valid then: its own, or else its line's in the same medium."""
    answers = {}
    for pk, history in histories(serials).items():
        line = _line(history, pk, year, forward=True) | _line(history, pk, year, forward=False)
        own, *others = (
            [validity for validity in validities(serial) if _covers(validity, year)]
            for serial in history.serials.values()
            if serial.pk in line
            and record_type.medium(serial.record) == record_type.medium(history.serials[pk].record)
        )
        related = [validity for found in others for validity in found]
        # A title with no years at all covers every year, so a dated one is the better answer.
        dated = [validity for validity in own or related if validity.valid_from or validity.valid_to]
        answers[pk] = dated or [validity for validity in related if validity.valid_from] or own or related
    return answers
