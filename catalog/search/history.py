"""A title's history, and which of its ISSNs was valid in a year."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from catalog.models import Serial
from catalog.record import description, issn, period, record_type, tags, titles
from catalog.record.authorised import authorisations
from catalog.record.links import Link, Relation
from catalog.search.links import MOST_TITLES, LinkGraph, link_graph

_SUCCESSIONS = (Relation.EARLIER, Relation.LATER, Relation.EARLIER_AND_LATER)


@dataclass
class History:
    """A serial with its earlier and later titles, however indirect."""

    serials: dict[int, Serial]
    #: Titles that links name but the register does not hold, under negative ids.
    absent: dict[int, Link] = field(default_factory=dict)
    #: Pairs of ids: an earlier title and a later one.
    successions: set[tuple[int, int]] = field(default_factory=set)
    #: There are more titles than ``MOST_TITLES``.
    cut_short: bool = False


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
        for link, target in found.links.get(pk, []):
            if link.relation not in _SUCCESSIONS or (target and target.pk not in history.serials):
                continue
            if target:
                other = target.pk
            else:
                name = link.zdb_id or link.record_number or tuple(titles.words(link.title)) or link.field
                other = absent_ids.setdefault(name, -1 - len(absent_ids))
                history.absent.setdefault(other, link)
            if other != pk and link.relation is not Relation.LATER:
                history.successions.add((other, pk))
            if other != pk and link.relation is not Relation.EARLIER:
                history.successions.add((pk, other))
    return history


def histories(serials: Sequence[Serial]) -> dict[int, History]:
    """The number of queries is fixed."""
    found = link_graph(serials, _SUCCESSIONS)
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


def valid_in_year(serials: Sequence[Serial], year: int) -> dict[int, list[Validity]]:
    """For each serial, the ISSNs that were valid then: its own, or else its history's in the same medium."""
    answers = {}
    for pk, history in histories(serials).items():
        own, *others = (
            [validity for validity in validities(serial) if _covers(validity, year)]
            for serial in history.serials.values()
            if record_type.medium(serial.record) == record_type.medium(history.serials[pk].record)
        )
        related = [validity for found in others for validity in found]
        # A title with no years at all covers every year, so a dated one is the better answer.
        dated = [validity for validity in own or related if validity.valid_from or validity.valid_to]
        answers[pk] = dated or [validity for validity in related if validity.valid_from] or own or related
    return answers
