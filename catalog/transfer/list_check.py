"""Checking an uploaded list against the register: its ISSNs, and the result with its matched titles."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, NamedTuple

from django.utils.translation import gettext

from catalog.formats.tables.cells import BETWEEN_VALUES, IssnCell, read_issns
from catalog.formats.tables.writing import WRITERS
from catalog.models import Serial
from catalog.record import description
from catalog.record.definitions import OWN_NUMBER
from catalog.record.messages import gettext_noop
from catalog.search.lookup import Answer, look_up_all
from catalog.search.matching import Confidence
from catalog.transfer.list_check_input import COLUMN_MEDIA, Listing
from catalog.transfer.list_check_titles import TitleMatch, match_titles

_BATCH = 2_000
_OTHER_MEDIUM = {"print": "online", "online": "print"}
_SWAPPED = {
    "print": gettext_noop("Swapped: this is the ISSN of the print edition."),
    "online": gettext_noop("Swapped: this is the ISSN of the online edition."),
}
_ADDED = ("cleaned", "check digit", "status", "key title", "ISSN-L", "suggestion", "swapped", "remark")
_ADDED_FOR_TITLES = ("matched ISSN", "matched title", "match", "settled", "warning")
_FOREIGN = gettext_noop("%(issn)s belongs to another title: “%(title)s”.")
_TITLE_SUMMARY = {
    "sure": gettext_noop("Sure matches"),
    "likely": gettext_noop("Likely matches"),
    "none": gettext_noop("Rows without a match"),
    "foreign": gettext_noop("ISSNs of another title"),
    "unchecked": gettext_noop("Titles not checked"),
}
SUMMARY = {
    "rows": gettext_noop("Rows"),
    "issns": gettext_noop("ISSNs"),
    "registered": gettext_noop("In the register"),
    "unknown": gettext_noop("Not in the register"),
    "faulty": gettext_noop("Faulty"),
    "cancelled": gettext_noop("Cancelled ISSNs"),
    "swapped": gettext_noop("Swapped"),
    "without": gettext_noop("Rows without an ISSN"),
}


class Verdict(NamedTuple):
    column: int
    cell: IssnCell
    #: A role of the look-up, ``provisional``, ``suppressed``, ``not_registered`` or ``no_issn``.
    status: str
    serial: dict[str, Any]
    issn_l: str
    suggestions: list[str]
    #: The number's medium in the register, if its column says the opposite.
    swapped: str

    @property
    def outcome(self) -> str:
        """Where the summary counts it."""
        if not self.cell.valid or self.status in ("incorrect", "parallel_incorrect"):
            return "faulty"
        if self.status in ("cancelled", "cancelled_linking"):
            return "cancelled"
        return "unknown" if self.status == "not_registered" else "registered"

    @property
    def needs_attention(self) -> bool:
        return self.outcome in ("faulty", "cancelled") or bool(self.swapped or self.cell.remark)

    @property
    def remark(self) -> str:
        swapped = gettext(_SWAPPED[self.swapped]) if self.swapped else ""
        return f"{swapped} {self.cell.remark.render(gettext) if self.cell.remark else ''}".strip()

    def cells(self) -> tuple[str, ...]:
        return (
            self.cell.number or "",
            ("valid" if self.cell.valid else "invalid") if self.cell.number else "",
            self.status,
            self.serial.get("key_title") or "",
            self.issn_l,
            ", ".join(self.suggestions),
            "swapped" if self.swapped else "",
            self.remark,
        )


class CheckedRow(NamedTuple):
    line: int
    cells: list[str]
    verdicts: list[Verdict]


class MatchedRow(NamedTuple):
    """A ``TitleMatch`` with its serials."""

    #: The row's place in the list.
    at: int
    line: int
    title: str
    confidence: str
    settled: bool
    serial: Serial | None
    choices: list[Serial]
    warning: str

    def cells(self) -> tuple[str, ...]:
        return (
            description.main_issn(self.serial.record) if self.serial else "",
            self.serial.full_title if self.serial else "",
            self.confidence,
            "settled" if self.settled else "",
            self.warning,
        )


def _verdict(column: int, medium: str, cell: IssnCell, answer: Answer) -> Verdict:
    matches = answer["matches"] if cell.number else []
    owners = [match for match in matches if match["roles"][0] in OWN_NUMBER.names]
    media = {match["serial"]["medium"] for match in owners}
    opposite = _OTHER_MEDIUM.get(medium, "")
    if answer.get("cancelled"):
        status = "cancelled"
    elif matches:
        status = matches[0].get("status") or matches[0]["roles"][0]
    else:
        status = "not_registered" if cell.number else "no_issn"
    serial = dict(matches[0]["serial"]) if matches else {}
    if not owners:
        serial.pop("key_title", None)  # It belongs to another number.
    replacements = [match.get("replaced_by") for match in matches if status.startswith("cancelled")]
    suggestions = list(dict.fromkeys(filter(None, [*replacements, *answer["suggestions"], cell.guess])))
    swapped = opposite if opposite in media and medium not in media else ""
    return Verdict(column, cell, status, serial, answer["issn_l"] or "", suggestions, swapped)


def _checked(listing: Listing) -> Iterator[CheckedRow]:
    media = {at: COLUMN_MEDIA.get(meaning, "") for at, meaning in listing.issn_columns.items()}
    for start in range(0, len(listing.rows), _BATCH):
        rows = listing.rows[start : start + _BATCH]
        found = [[(at, one) for at in media for one in read_issns(row.cells[at])] for row in rows]
        answers = iter(look_up_all([one.number or one.typed for _, one in chain.from_iterable(found)]))
        for row, numbers in zip(rows, found, strict=True):
            verdicts = [_verdict(at, media[at], one, next(answers)) for at, one in numbers]
            yield CheckedRow(row.line, row.cells, verdicts)


@dataclass(frozen=True)
class CheckedList:
    listing: Listing
    rows: Sequence[CheckedRow]
    #: For the first rows, or all of them.
    matches: Sequence[TitleMatch]

    def matched(self, places: Sequence[int]) -> Iterator[MatchedRow]:
        for start in range(0, len(places), _BATCH):
            batch = {at: self.matches[at] for at in places[start : start + _BATCH]}
            ids = {pk for one in batch.values() for pk in one.choices}
            serials = Serial.objects.live().defer("words").in_bulk(ids)
            for at, one in batch.items():
                row = self.listing.rows[at]
                serial = serials.get(one.serial_id)
                is_gone = one.serial_id and not serial  # Deleted or merged since it was matched.
                warnings = (
                    gettext(_FOREIGN) % {"issn": number, "title": serials[owner].full_title}
                    for number, owner in one.foreign
                    if owner in serials
                )
                yield MatchedRow(
                    at,
                    row.line,
                    self.listing.cell(row, "title"),
                    str(Confidence.NONE if is_gone else one.confidence),
                    one.settled,
                    serial,
                    [serials[pk] for pk in one.choices if pk in serials],
                    " ".join(warnings),
                )

    def summary(self) -> list[tuple[str, int]]:
        """Labels and counts. A number counts each time that it is listed."""
        verdicts = [verdict for row in self.rows for verdict in row.verdicts]
        counts = Counter(verdict.outcome for verdict in verdicts)
        counts.update(
            rows=len(self.rows),
            issns=len(verdicts),
            swapped=sum(bool(verdict.swapped) for verdict in verdicts),
            without=sum(not row.verdicts for row in self.rows),
        )
        labels = SUMMARY if self.listing.issn_columns else {"rows": SUMMARY["rows"]}
        if self.listing.title_columns:
            labels = labels | _TITLE_SUMMARY
            counts.update(one.confidence for one in self.matches)
            counts["foreign"] = sum(len(one.foreign) for one in self.matches)
            counts["unchecked"] = len(self.rows) - len(self.matches)
        return [(gettext(label), counts[name]) for name, label in labels.items()]

    def _cells(self, row: CheckedRow) -> list[str]:
        cells = list(row.cells)
        for at in self.listing.issn_columns:
            results = [verdict.cells() for verdict in row.verdicts if verdict.column == at]
            added = zip(*results or [("",) * len(_ADDED)], strict=True)
            cells.extend(BETWEEN_VALUES.join(values) if any(values) else "" for values in added)
        return cells

    def _title_cells(self) -> Iterator[tuple[str, ...]]:
        yield from map(MatchedRow.cells, self.matched(range(len(self.matches))))
        for _ in self.rows[len(self.matches) :]:
            yield "", "", "unchecked", "", ""

    def written(self, format_name: str) -> Iterator[bytes]:
        """Every row with its own cells, then the results for each ISSN column, then those for its title."""
        own = self.listing.headings
        added = [f"{own[at]}: {name}" for at in self.listing.issn_columns for name in _ADDED]
        rows: Iterable[list[str]] = map(self._cells, self.rows)
        if self.listing.title_columns:
            added += _ADDED_FOR_TITLES
            rows = ([*cells, *more] for cells, more in zip(rows, self._title_cells(), strict=True))
        return WRITERS[format_name]([*own, *added], rows)


def check(listing: Listing, matches: Iterable[TitleMatch] | None = None) -> CheckedList:
    """``matches`` is for a caller that runs ``match_titles`` itself, in steps or with a progress bar."""
    matched = list(match_titles(listing) if matches is None else matches)
    return CheckedList(listing, list(_checked(listing)), matched)
