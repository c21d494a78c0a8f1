"""Assignments by month and medium."""

from collections import Counter
from dataclasses import dataclass
from datetime import date, datetime, time

from django.db.models import Count, DateField
from django.db.models.functions import TruncMonth
from django.utils import timezone

from issn.models import LedgerEntry

#: Rarer media count as ``other``.
MEDIA = ("print", "online", "other")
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


def last(count: int) -> list[Month]:
    """Up to this month, in the register's time zone, including months with no assignment."""
    today = timezone.localdate()
    end = today.year * 12 + today.month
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
    return last(max(DEFAULT, (today.year - start.year) * 12 + today.month - start.month + 1))
