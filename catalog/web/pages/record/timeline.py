"""A title's history laid out for drawing: a row for each title, the earlier above the later.

Heights are pixels and years are shares of the width, so the drawing fits any screen and its text keeps
its size.
"""

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext

from catalog.models import Serial
from catalog.record import Record, description, period
from catalog.record.link_kinds import MEANINGS, Kind
from catalog.record.links import Link, Relation
from catalog.search.history import ABSORPTIONS, History
from catalog.web.pages.record import descriptions

_ROW, _FATE, _AXIS, _DOT = 60, 18, 24, 16
#: Where the dots stand, and so the room for arcs on their left.
_SPINE = 30
_LANES = (2, 14, 8)
_STEPS = (1, 2, 5, 10, 20, 25, 50, 100, 200, 500, 1000, 2500)


class Bar(NamedTuple):
    x: str
    width: str
    #: The first or the last year is not known.
    vague: bool


class Arrow(NamedTuple):
    path: str
    #: The later title was there before, and took the earlier one in.
    absorption: bool


class Tie(NamedTuple):
    """What a title is to another in the timeline."""

    kind: Kind
    other: "Row"

    @property
    def label(self) -> str:
        return gettext(MEANINGS[self.kind].label)


def _shortened(text: str, most: int) -> str:
    # The titles of one family tend to differ at their ends.
    half = most // 2
    return text if len(text) <= most else f"{text[:half]}…{text[1 - half :]}"


@dataclass(eq=False)
class Row:
    title: str
    serial: Serial | None = None
    link: Link | None = None
    present: bool = False
    years: str = ""
    issn: str = ""
    first: int | None = None
    last: int | None = None
    ties: list[Tie] = field(default_factory=list, repr=False)
    earlier: list["Row"] = field(default_factory=list, repr=False)
    later: list["Row"] = field(default_factory=list, repr=False)
    #: Those of ``later`` that absorbed it.
    absorbers: list["Row"] = field(default_factory=list, repr=False)
    y: int = 0
    bar: Bar | None = None

    @property
    def wide_title(self) -> str:
        return _shortened(self.title, 78)

    @property
    def narrow_title(self) -> str:
        return _shortened(self.title, 34)

    @cached_property
    def _fates(self) -> dict[str, list[str]]:
        """What became of the title, where that is more than a new name."""
        found: dict[str, list[str]] = {}
        for tie in self.ties:
            if tie.kind is not Kind.CONTINUED_BY and MEANINGS[tie.kind].relation is not Relation.EARLIER:
                found.setdefault(tie.label, []).append(tie.other.title)
        return found

    @property
    def wide_fate(self) -> str:
        most = 88 // max(len(self._fates), 1)
        return " · ".join(
            f"{label}: {_shortened('; '.join(names), max(most - len(label), 12))}"
            for label, names in self._fates.items()
        )

    @property
    def narrow_fate(self) -> str:
        label, names = list(self._fates.items())[-1]
        return f"{label}: {_shortened('; '.join(names), max(36 - len(label), 12))}"

    @property
    def height(self) -> int:
        return _ROW + _FATE * bool(self._fates)


class Timeline(NamedTuple):
    rows: list[Row]
    #: Paths from an earlier title to a later one.
    arrows: list[Arrow]
    #: Years, with their places on the axis.
    ticks: list[tuple[int, str]]
    height: int
    total: int
    cut_short: bool


def _years(record: Record) -> tuple[int | None, int | None, bool]:
    """The first year, the last one known, and whether the title still runs."""
    when = period.of(record)
    first, last = when.years
    return first, last or when.last_seen, when.ceased is False


def _row(serial: Serial, *, present: bool) -> Row:
    record = serial.record
    first, last, running = _years(record)
    return Row(
        str(serial),
        serial,
        present=present,
        years=descriptions.years(record),
        issn=next(iter(description.citable_issns(record)), ""),
        first=first,
        last=max(first, timezone.now().year) if first and running else last,
    )


def _rows(history: History, present: Serial) -> list[Row]:
    """All titles, the nearest to the present one first."""
    rows = {pk: _row(serial, present=serial == present) for pk, serial in history.serials.items()}
    for key, link in history.absent.items():
        rows[key] = Row(descriptions.target_name(link), link=link)
    for one, other in sorted(history.partners):
        rows[one].ties.append(Tie(Kind.MERGED_WITH, rows[other]))
    for (earlier, later), kind in sorted(history.successions.items()):
        rows[earlier].later.append(rows[later])
        rows[earlier].ties.append(Tie(kind, rows[later]))
        rows[later].earlier.append(rows[earlier])
        rows[later].ties.insert(len(rows[later].earlier) - 1, Tie(MEANINGS[kind].inverse, rows[earlier]))
        if kind in ABSORPTIONS:
            rows[earlier].absorbers.append(rows[later])
    nearest = [rows[present.pk]]
    for row in nearest:
        nearest += [other for other in dict.fromkeys(tie.other for tie in row.ties) if other not in nearest]
    return nearest


def _ancestry(row: Row) -> int:
    """How many titles lead to this one, itself included."""
    seen, queue = {row}, [row]
    for reached in queue:
        queue += [earlier for earlier in reached.earlier if earlier not in seen]
        seen.update(reached.earlier)
    return len(seen)


def _successors(row: Row) -> list[Row]:
    """A title that absorbed this one may be the older, and then stands above it."""
    return [
        later
        for later in row.later
        if not (later in row.absorbers and later.first and later.first <= (row.first or 0))
    ]


def _in_order(rows: list[Row]) -> list[Row]:
    """No title comes before an earlier one, except in a cycle, which starts at its first year."""
    waiting = Counter(later for row in rows for later in _successors(row))
    # When all are waiting, the shortest ancestry is that of a cycle, not of a title that follows one.
    ancestry = {row: _ancestry(row) for row in rows}

    def rank(row: Row) -> tuple[int, int]:
        # A title with no years stands beside its neighbours.
        near = [other.last or 0 for other in row.earlier] + [other.first or 0 for other in row.later]
        return ancestry[row] if waiting[row] else 0, row.first or row.last or max(near, default=0)

    left, ordered = list(rows), []
    while left:
        left.remove(row := min(left, key=rank))
        ordered.append(row)
        waiting.subtract(_successors(row))
    return ordered


def _arrow(earlier: Row, later: Row, lanes: dict[int, int]) -> str:
    start, end = earlier.y + _DOT, later.y + _DOT
    if end - start == earlier.height:
        return f"M{_SPINE} {start + 6}V{end - 8}"
    if start - end == later.height and later in earlier.absorbers:
        return f"M{_SPINE} {start - 6}V{end + 8}"
    # The arcs of one split or one merger share a lane, and the next takes another.
    joins = later in earlier.absorbers or (len(earlier.later) == 1 and len(later.earlier) > 1)
    turn = lanes.setdefault(-end if joins else min(start, end), _LANES[len(lanes) % len(_LANES)])
    bend = 10 if end > start else -10
    return (
        f"M{_SPINE - 6} {start}Q{turn} {start} {turn} {start + bend}"
        f"V{end - bend}Q{turn} {end} {_SPINE - 12} {end}H{_SPINE - 8}"
    )


def _scale(rows: list[Row]) -> list[tuple[int, str]]:
    """Give each dated title its bar, and return the axis."""
    years = [year for row in rows for year in (row.first, row.last) if year]
    if not years:
        return []
    step = next(step for step in _STEPS if max(years) - min(years) < 5 * step)
    start, end = min(years) // step * step, max(years) + 1

    def share(count: int) -> str:
        return f"{100 * count / (end - start):.2f}%"

    for row in rows:
        if known := [year for year in (row.first, row.last) if year]:
            row.bar = Bar(share(min(known) - start), share(max(known) + 1 - min(known)), len(known) == 1)
    # A label at the very end would be cut off.
    ticks = [year for year in range(start, end, step) if end - year > (end - start) / 9]
    return [(year, share(year - start)) for year in ticks]


def timeline(history: History, present: Serial, most: int | None = None) -> Timeline | None:
    """With ``most``, only that many titles, the nearest. None for a title that has no other."""
    every = _rows(history, present)
    if len(every) == 1:
        return None
    rows = _in_order(every[:most])
    ticks = _scale(rows)
    bottom = _AXIS if ticks else 0
    for row in rows:
        row.y, bottom = bottom, bottom + row.height
    shown = set(rows)
    lanes: dict[int, int] = {}
    arrows = [
        Arrow(_arrow(row, later, lanes), later in row.absorbers)
        for row in rows
        for later in row.later
        if later in shown
    ]
    return Timeline(rows, arrows, ticks, bottom, len(every), history.cut_short)
