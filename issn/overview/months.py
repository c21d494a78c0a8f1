"""Assignments by month and medium, and their stacked bar chart."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from itertools import count

from django.db.models import Count, DateField
from django.db.models.functions import TruncMonth
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from issn.models import LedgerEntry

#: Rarer media count as ``other``.
MEDIA = {"print": _("Print"), "online": _("Online"), "other": _("Other media")}
DEFAULT, MOST = 12, 1200


@dataclass(frozen=True)
class Month:
    first_day: date
    #: In the order of ``MEDIA``.
    counts: tuple[int, ...]

    @property
    def name(self) -> str:
        return f"{self.first_day:%Y-%m}"

    @property
    def total(self) -> int:
        return sum(self.counts)


def most_recent(count: int) -> list[Month]:
    today = timezone.localdate()
    return _up_to(today.year, today.month, count)


def of_year(year: int) -> list[Month]:
    return _up_to(year, 12, 12)


def _up_to(year: int, month: int, count: int) -> list[Month]:
    """In the register's time zone, including months with no assignment."""
    end = year * 12 + month
    days = [date(index // 12, index % 12 + 1, 1) for index in range(end - count, end)]
    start = timezone.make_aware(datetime.combine(days[0], time.min))
    rows = (
        LedgerEntry.objects.filter(origin__in=LedgerEntry.GIVEN_HERE, at__gte=start)
        .annotate(month=TruncMonth("at", output_field=DateField()))
        .values_list("month", "medium")
        .annotate(count=Count("*"))
        .order_by()
    )
    found: Counter[tuple[date, str]] = Counter()
    for day, medium, assigned in rows:
        found[day, medium if medium in MEDIA else "other"] += assigned
    return [Month(day, tuple(found[day, medium] for medium in MEDIA)) for day in days]


def since_first() -> list[Month]:
    """From the first assignment on, and at least the usual number of months."""
    first = LedgerEntry.objects.filter(origin__in=LedgerEntry.GIVEN_HERE).order_by("at").first()
    today = timezone.localdate()
    start = timezone.localdate(first.at) if first else today
    return most_recent(max(DEFAULT, (today.year - start.year) * 12 + today.month - start.month + 1))


_LEFT, _BASE, _WIDTH, _HEIGHT = 48, 220, 720, 200
_STEPS = 4


@dataclass(frozen=True)
class Segment:
    medium: str
    y: float
    height: float


@dataclass(frozen=True)
class Bar:
    month: Month
    x: float
    width: float
    middle: float
    top: float
    segments: list[Segment]


@dataclass(frozen=True)
class Chart:
    bars: list[Bar]
    #: Each line of the grid with its value and height.
    lines: list[tuple[int, float]]


def _step(highest: int) -> int:
    """The smallest round step with which the grid reaches the highest bar."""
    steps = (factor * 10**power for power in count() for factor in (1, 2, 5))
    return next(step for step in steps if step * _STEPS >= highest)


def chart(months: Sequence[Month]) -> Chart:
    """Its geometry, in the units of the SVG."""
    step = _step(max(month.total for month in months))
    unit, slot = _HEIGHT / (step * _STEPS), _WIDTH / len(months)
    bars = []
    for at, month in enumerate(months):
        top, segments = float(_BASE), []
        for medium, assigned in zip(MEDIA, month.counts, strict=True):
            if assigned:
                top -= assigned * unit
                segments.append(Segment(medium, round(top, 2), round(assigned * unit, 2)))
        middle = _LEFT + (at + 0.5) * slot
        bars.append(Bar(month, middle - slot * 0.3, slot * 0.6, middle, round(top, 2), segments))
    return Chart(bars, [(line * step, _BASE - line * _HEIGHT / _STEPS) for line in range(_STEPS + 1)])
