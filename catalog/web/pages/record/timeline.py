"""A title's history laid out for drawing: a row for each title, the earlier above the later.

Heights are pixels and years are shares of the width, so the drawing fits any screen and its text keeps
its size.
"""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from django.utils import timezone

from catalog.models import Serial
from catalog.record import Record, description, period
from catalog.record.links import Link
from catalog.search.history import History
from catalog.web.pages.record import descriptions

_ROW, _AXIS, _DOT = 60, 24, 16
#: Where the dots stand, and so the room for arcs on their left.
_SPINE = 30
_LANES = (2, 14, 8)
_STEPS = (1, 2, 5, 10, 20, 25, 50, 100, 200, 500, 1000, 2500)


class Bar(NamedTuple):
    x: str
    width: str
    #: The first or the last year is not known.
    vague: bool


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
    earlier: list["Row"] = field(default_factory=list, repr=False)
    later: list["Row"] = field(default_factory=list, repr=False)
    y: int = 0
    bar: Bar | None = None

    def _shortened(self, most: int) -> str:
        # The titles of one family tend to differ at their ends.
        half = most // 2
        return self.title if len(self.title) <= most else f"{self.title[:half]}…{self.title[1 - half :]}"

    @property
    def wide_title(self) -> str:
        return self._shortened(78)

    @property
    def narrow_title(self) -> str:
        return self._shortened(34)


class Timeline(NamedTuple):
    rows: list[Row]
    #: Paths from an earlier title to a later one.
    arrows: list[str]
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
    for earlier, later in sorted(history.successions):
        rows[earlier].later.append(rows[later])
        rows[later].earlier.append(rows[earlier])
    nearest = [rows[present.pk]]
    for row in nearest:
        nearest += [other for other in dict.fromkeys((*row.earlier, *row.later)) if other not in nearest]
    return nearest


def _ancestry(row: Row) -> int:
    """How many titles lead to this one, itself included."""
    seen, queue = {row}, [row]
    for reached in queue:
        queue += [earlier for earlier in reached.earlier if earlier not in seen]
        seen.update(reached.earlier)
    return len(seen)


def _in_order(rows: list[Row]) -> list[Row]:
    """No title comes before an earlier one, except in a cycle, which starts at its first year."""
    waiting = Counter(later for row in rows for later in row.later)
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
        waiting.subtract(row.later)
    return ordered


def _arrow(earlier: Row, later: Row, lanes: dict[int, int]) -> str:
    start, end = earlier.y + _DOT, later.y + _DOT
    if end - start == _ROW:
        return f"M{_SPINE} {start + 6}V{end - 8}"
    # The arcs of one split share a lane, and the next split takes another.
    turn = lanes.setdefault(min(start, end), _LANES[len(lanes) % len(_LANES)])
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
    top = _AXIS if ticks else 0
    for at, row in enumerate(rows):
        row.y = top + at * _ROW
    shown = set(rows)
    lanes: dict[int, int] = {}
    arrows = [_arrow(row, later, lanes) for row in rows for later in row.later if later in shown]
    return Timeline(rows, arrows, ticks, top + len(rows) * _ROW, len(every), history.cut_short)
