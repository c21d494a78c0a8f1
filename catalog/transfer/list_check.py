"""Checking the ISSNs of an uploaded list against the register."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, NamedTuple

from django.utils.translation import gettext

from catalog.formats.tables.cells import BETWEEN_VALUES, IssnCell, read_issns
from catalog.formats.tables.writing import WRITERS
from catalog.record.definitions import OWN_NUMBER
from catalog.record.messages import gettext_noop
from catalog.search.lookup import Answer, look_up_all
from catalog.transfer.list_check_input import Listing

_BATCH = 2_000
_MEDIA = {"print_issn": "print", "online_issn": "online"}
_OTHER_MEDIUM = {"print": "online", "online": "print"}
_SWAPPED = {
    "print": gettext_noop("Swapped: this is the ISSN of the print edition."),
    "online": gettext_noop("Swapped: this is the ISSN of the online edition."),
}
_ADDED = ("cleaned", "check digit", "status", "key title", "ISSN-L", "suggestion", "swapped", "remark")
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
    media = {at: _MEDIA.get(meaning, "") for at, meaning in listing.issn_columns.items()}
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
        return [(gettext(label), counts[name]) for name, label in SUMMARY.items()]

    def _cells(self, row: CheckedRow) -> list[str]:
        cells = list(row.cells)
        for at in self.listing.issn_columns:
            results = [verdict.cells() for verdict in row.verdicts if verdict.column == at]
            added = zip(*results or [("",) * len(_ADDED)], strict=True)
            cells.extend(BETWEEN_VALUES.join(values) if any(values) else "" for values in added)
        return cells

    def written(self, format_name: str) -> Iterator[bytes]:
        """Every row with its own cells, and the results for each ISSN column after them."""
        own = self.listing.headings
        added = [f"{own[at]}: {name}" for at in self.listing.issn_columns for name in _ADDED]
        return WRITERS[format_name]([*own, *added], map(self._cells, self.rows))


def check(listing: Listing) -> CheckedList:
    return CheckedList(listing, list(_checked(listing)))
