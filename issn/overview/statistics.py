"""The year's figures: numbers assigned and cancelled, applications, and how long the stock will last."""

import math
import statistics
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import NamedTuple

from django.db.models import Count, Min, QuerySet
from django.utils import timezone
from django.utils.translation import gettext

from catalog.models import Serial
from catalog.record import description, record_type
from catalog.web.search_filters import FILTERS
from issn.models import Application, Cancellation, LedgerEntry
from issn.models.publishers import PublishedSerial, Publisher
from issn.numbers import blocks
from issn.overview import months

_YEAR = timedelta(days=365)
#: A new centre's first few assignments would otherwise give a wild rate.
_SHORTEST_SPAN = timedelta(days=30)
_LONGEST_FORECAST = 100 * _YEAR
_UNKNOWN = "unknown"


class Share(NamedTuple):
    #: A code, or a publisher's id.
    value: str | int | None
    name: str
    assigned: int
    url: str = ""


@dataclass(frozen=True)
class DaysToDecide:
    median: float
    mean: float
    #: Nine in ten were decided within this time.
    percentile_90: float
    longest: float


@dataclass(frozen=True)
class Applications:
    received: int
    #: Decisions count in the year in which they were made, whenever the application came.
    approved: int
    rejected: int
    #: At the end of the year, or now.
    undecided: int
    days_to_decide: DaysToDecide | None


@dataclass(frozen=True)
class Forecast:
    """It starts from today, whichever year is reported."""

    free: int
    assigned_a_year: int
    #: None if nothing was assigned in the last year.
    days_left: int | None

    @property
    def lasts_until(self) -> date | None:
        if self.days_left is None or self.days_left > _LONGEST_FORECAST.days:
            return None
        return timezone.localdate() + timedelta(days=self.days_left)


@dataclass(frozen=True)
class Report:
    year: int
    assigned: int
    #: Of the year's numbers, those that are cancelled now.
    cancelled_since: int
    #: In this year, whenever they were assigned.
    cancelled: int
    by_month: list[months.Month]
    by_medium: list[Share]
    by_kind: list[Share]
    by_language: list[Share]
    by_publisher: list[Share]
    applications: Applications
    stock: Forecast


def _given() -> QuerySet[LedgerEntry]:
    return LedgerEntry.objects.filter(origin__in=LedgerEntry.GIVEN_HERE)


def years() -> range:
    """From this year back to the first with an assignment or application."""
    firsts = (_given().aggregate(at=Min("at")), Application.objects.aggregate(at=Min("created")))
    now = timezone.localdate().year
    first = min([now, *(timezone.localdate(one["at"]).year for one in firsts if one["at"])])
    return range(now, first - 1, -1)


def _ranked(shares: Iterable[Share]) -> list[Share]:
    return sorted(shares, key=lambda share: (-share.assigned, share.name.casefold()))


def _by_code(facet: str, counts: Mapping[str, int]) -> list[Share]:
    name = FILTERS[facet].names.name
    return _ranked(
        Share(code, gettext("Unknown") if code == _UNKNOWN else name(code), count)
        for code, count in counts.items()
    )


def _by_publisher(serials: Counter[int | None]) -> list[Share]:
    rows = PublishedSerial.objects.filter(serial__in=list(serials)).select_related("publisher")
    known: dict[int | None, Publisher] = {row.serial_id: row.publisher for row in rows}
    counts: Counter[Publisher | None] = Counter()
    for pk, count in serials.items():
        counts[known.get(pk)] += count
    return _ranked(
        Share(one.pk, str(one), count, one.get_absolute_url())
        if one
        else Share(None, gettext("Unknown"), count)
        for one, count in counts.items()
    )


def _days_to_decide(waits: list[timedelta]) -> DaysToDecide | None:
    if not waits:
        return None
    days = sorted(wait / timedelta(days=1) for wait in waits)
    within = days[math.ceil(0.9 * len(days)) - 1]
    figures = (statistics.median(days), statistics.fmean(days), within, days[-1])
    return DaysToDecide(*(round(figure, 1) for figure in figures))


def _applications(start: datetime, end: datetime) -> Applications:
    every = Application.objects
    decided = list(
        every.filter(decided__gte=start, decided__lt=end).values_list("state", "created", "decided")
    )
    states = Counter(state for state, _, _ in decided)
    return Applications(
        received=every.filter(created__gte=start, created__lt=end).count(),
        approved=states[Application.State.APPROVED],
        rejected=states[Application.State.REJECTED],
        undecided=every.filter(created__lt=end).exclude(decided__lt=end).count(),
        days_to_decide=_days_to_decide([at - created for _, created, at in decided if at]),
    )


def forecast() -> Forecast:
    now, free = timezone.now(), blocks.stock().free
    recent = _given().filter(at__gt=now - _YEAR).aggregate(count=Count("*"))["count"]
    if not recent:
        return Forecast(free, 0, None if free else 0)
    span = min(_YEAR, max(_SHORTEST_SPAN, now - _given().earliest("at").at))
    rate = recent * (_YEAR / span)
    return Forecast(free, round(rate), round(free / rate * _YEAR.days))


def report(year: int) -> Report:
    """The medium is the ledger's. Kind, language and publisher are today's, so corrections count."""
    start, end = (datetime(one, 1, 1, tzinfo=timezone.get_current_timezone()) for one in (year, year + 1))
    entries = _given().filter(at__gte=start, at__lt=end).select_related("serial__merged_into")
    media, kinds, languages = Counter[str](), Counter[str](), Counter[str]()
    serials, cancelled_since = Counter[int | None](), 0
    for entry in entries.defer("serial__words", "serial__merged_into__words").iterator():
        serial: Serial | None = entry.serial and (entry.serial.merged_into or entry.serial)
        record = serial.record if serial else None
        media[entry.medium or _UNKNOWN] += 1
        kinds[(record_type.kind(record) or "other") if record else _UNKNOWN] += 1
        # Only the first language, so that each table adds up to the year's numbers.
        languages[next(iter(description.languages(record) if record else ()), _UNKNOWN)] += 1
        serials[serial.pk if serial else None] += 1
        cancelled_since += bool(record and entry.issn in description.cancelled_issns(record))
    return Report(
        year=year,
        assigned=media.total(),
        cancelled_since=cancelled_since,
        cancelled=Cancellation.objects.filter(at__gte=start, at__lt=end).values("issn").distinct().count(),
        by_month=months.of_year(year),
        by_medium=_by_code("medium", media),
        by_kind=_by_code("kind", kinds),
        by_language=_by_code("language", languages),
        by_publisher=_by_publisher(serials),
        applications=_applications(start, end),
        stock=forecast(),
    )


def breakdowns(figures: Report) -> dict[str, tuple[str, list[Share]]]:
    """Each with its heading."""
    return {
        "medium": (gettext("Medium"), figures.by_medium),
        "kind": (gettext("Kind"), figures.by_kind),
        "language": (gettext("Language"), figures.by_language),
        "publisher": (gettext("Publisher"), figures.by_publisher),
    }
