"""Finding the serial that each row of a list means, from its title and whatever else the row says."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Self

from catalog.formats.tables.cells import clean, read_issns
from catalog.formats.tables.serial_rows import MEDIUM_SPELLINGS
from catalog.record.definitions import OWN_NUMBER
from catalog.search import lookup
from catalog.search.matching import MIN_SCORE, Asked, Confidence, Match, match, with_same_title
from catalog.search.query import QueryError, checked_text
from catalog.search.similarity import Difference
from catalog.transfer.list_check_input import COLUMN_MEDIA, Listing

_MOST_CANDIDATES = 4
#: Of one row, so that no row is much work.
_MOST_NUMBERS = 4
_LONGEST_PUBLISHER = 300
#: Enough to include an ISSN's owner, however badly its title fits.
_ALL = 1_000
_OTHER_WORDS = {Difference.EXTRA_WORDS, Difference.MISSING_WORDS}


class TitleMatch(NamedTuple):
    """Serials are given by id, so that it can travel in a page."""

    #: A value of ``Confidence``. Empty for a row with neither a title nor an ISSN.
    confidence: str = ""
    #: The best first.
    candidates: Sequence[int] = ()
    #: The row's ISSNs that belong to another title, each with its serial.
    foreign: Sequence[tuple[str, int]] = ()
    #: Whether a person decided.
    settled: bool = False

    @property
    def serial_id(self) -> int | None:
        return self.candidates[0] if self.confidence in (Confidence.SURE, Confidence.LIKELY) else None

    @property
    def choices(self) -> list[int]:
        """The owner of a foreign ISSN is one, since the title may be what is wrong."""
        return list(dict.fromkeys([*self.candidates, *(owner for _, owner in self.foreign)]))

    @property
    def is_doubtful(self) -> bool:
        return self.confidence != Confidence.SURE and not self.settled and bool(self.choices)

    def settled_as(self, serial_id: int | None) -> Self:
        if serial_id is None:
            return self._replace(confidence=Confidence.NONE, candidates=(), settled=True)
        foreign = [(number, owner) for number, owner in self.foreign if owner != serial_id]
        return type(self)(Confidence.SURE, [serial_id], foreign, settled=True)


def _is_other_title(owner: Match, others: Sequence[Match]) -> bool:
    """Whether the row's title is more than an abbreviation or other spelling of that of its ISSN's owner."""
    if owner.score < MIN_SCORE:
        return True
    if owner.is_same_title or _OTHER_WORDS.isdisjoint(owner.differences):
        return False
    # "Physical review B" is close to "Physical review A", but it is a title of its own.
    return any(
        other.is_same_title or (owner.confidence is Confidence.NONE is not other.confidence)
        for other in others
    )


def _matches(asked: Asked) -> list[Match]:
    """For a title that is on record as it is, one answer costs far less than several."""
    found = match(asked, 1) if with_same_title(checked_text(asked.title)) else []
    is_sure = found and found[0].confidence is Confidence.SURE and found[0].is_same_title
    return found if is_sure else match(asked, _MOST_CANDIDATES)


def _match_row(asked: Asked, numbers: Sequence[str]) -> TitleMatch:
    fitting: list[list[Match]] = []
    foreign = []
    for number in numbers:
        if not (owner_ids := {serial.pk for serial in lookup.holders([number], OWN_NUMBER)}):
            continue
        found = _matches(asked._replace(issn=number))
        if owner_ids.isdisjoint(one.serial.pk for one in found):
            found = match(asked._replace(issn=number), _ALL)
        owner = next((one for one in found if one.serial.pk in owner_ids), None)
        if owner and _is_other_title(owner, [one for one in found if one.serial.pk not in owner_ids]):
            foreign.append((number, owner.serial.pk))
        elif owner and owner.confidence is Confidence.SURE:
            fitting.append([owner])
        elif owner:
            others = [one for one in found if one.serial != owner.serial]
            fitting.append([owner._replace(confidence=Confidence.LIKELY), *others])
    if fitting:
        found = min(fitting, key=lambda found: found[0].confidence is not Confidence.SURE)
    else:
        found = _matches(asked) if asked.title else []
    confidence = found[0].confidence if found else Confidence.NONE
    if numbers and not fitting and confidence is Confidence.SURE:
        confidence = Confidence.LIKELY  # The row's own ISSN says otherwise.
    return TitleMatch(confidence, [one.serial.pk for one in found[:_MOST_CANDIDATES]], foreign)


def match_titles(listing: Listing, start: int = 0) -> Iterator[TitleMatch]:
    """One for each row from ``start`` on, if the list has titles."""
    for row in listing.rows[start:] if listing.title_columns else ():
        numbers = {
            one.number: COLUMN_MEDIA.get(meaning, "")
            for at, meaning in listing.issn_columns.items()
            for one in read_issns(row.cells[at])
            if one.number and one.valid
        }
        medium = MEDIUM_SPELLINGS.get(clean(listing.cell(row, "medium")).lower(), "")
        asked = Asked(
            clean(listing.cell(row, "title")),
            publisher=clean(listing.cell(row, "publisher"))[:_LONGEST_PUBLISHER],
            medium=medium or next(iter(numbers.values()), ""),
        )
        try:
            yield _match_row(asked, list(numbers)[:_MOST_NUMBERS]) if asked.title or numbers else TitleMatch()
        except QueryError:  # Too long for a title, or no text.
            yield TitleMatch(Confidence.NONE)
