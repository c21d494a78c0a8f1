"""A title's history, and which of its ISSNs was valid in a year."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from catalog.models import Serial
from catalog.record import description, issn, record_type, tags
from catalog.record.authorised import authorisations
from catalog.record.links import Relation
from catalog.search.links import Neighbour, neighbours

#: A history is followed until it has this many titles.
MOST_TITLES = 200
_IN_TIME = (Relation.EARLIER, Relation.LATER, Relation.EARLIER_AND_LATER)


@dataclass
class History:
    """A serial with its earlier and later titles, however indirect."""

    serials: dict[int, Serial]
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


def _extend(history: History, serial_id: int, found: list[Neighbour]) -> Iterator[Serial]:
    for relation, other in found:
        if relation not in _IN_TIME:
            continue
        if other.pk not in history.serials:
            if len(history.serials) >= MOST_TITLES:
                history.cut_short = True
                continue
            history.serials[other.pk] = other
            yield other
        if relation is not Relation.LATER:
            history.successions.add((other.pk, serial_id))
        if relation is not Relation.EARLIER:
            history.successions.add((serial_id, other.pk))


def histories(serials: Sequence[Serial]) -> dict[int, History]:
    """The queries grow with the length of the longest history, not with the number of serials."""
    found = {serial.pk: History({serial.pk: serial}) for serial in serials}
    known: dict[int, list[Neighbour]] = {}
    frontier = [(found[serial.pk], serial) for serial in serials]
    while frontier:
        known |= neighbours(list({serial for _, serial in frontier if serial.pk not in known}))
        frontier = [
            (history, reached)
            for history, serial in frontier
            for reached in _extend(history, serial.pk, known[serial.pk])
        ]
    return found


def validities(serial: Serial) -> list[Validity]:
    """The serial's ISSNs. One with no period of its own is valid for the years of publication."""
    record = serial.record
    first, last = description.years(record)
    entries = [entry for entry in authorisations(record) if entry.issn]
    if description.issn_status(record) == "suppressed":
        return []
    if not entries:
        cancelled = record.values(tags.AUTHORISED_ISSN, "z")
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
