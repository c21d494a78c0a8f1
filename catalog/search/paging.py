"""Paging by position in an order, so that a deep page costs what the first one does."""

from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from django.db.models import BooleanField, QuerySet
from django.db.models.expressions import RawSQL

from catalog.models import Serial


class Sort(StrEnum):
    #: Number matches, then exact titles, then by title.
    RELEVANCE = "relevance"
    TITLE = "title"
    NEWEST = "newest"
    CHANGED = "changed"


_ORDERS = {
    Sort.RELEVANCE: ("filing_title", False),
    Sort.TITLE: ("filing_title", False),
    Sort.NEWEST: ("first_year", True),
    Sort.CHANGED: ("modified", True),
}


class Window(NamedTuple):
    ids: list[int]
    has_previous: bool
    has_next: bool


def ordered(
    serials: QuerySet[Serial], sort: Sort, beyond: int | None = None, *, back: bool = False
) -> QuerySet[Serial]:
    """In order, starting beyond the serial with that id."""
    column, descending = _ORDERS[sort]
    descending ^= back
    if beyond is not None:
        position = f"(SELECT {column}, id FROM catalog_serial WHERE id = %s)"
        sql = f"(catalog_serial.{column}, catalog_serial.id) {'<' if descending else '>'} {position}"
        serials = serials.filter(RawSQL(sql, [beyond], BooleanField()))
    sign = "-" * descending
    return serials.order_by(sign + column, sign + "id")


def window(
    serials: QuerySet[Serial],
    first: Sequence[int],
    sort: Sort,
    size: int,
    after: int | None,
    before: int | None,
) -> Window:
    """A page of the list that has the ids in ``first``, then the other serials in order."""
    rest = serials.exclude(id__any_of=first) if first else serials

    def fetch(beyond: int | None, count: int, *, back: bool = False) -> list[int]:
        ids = ordered(rest, sort, beyond, back=back).values_list("id", flat=True)
        return list(ids[: max(count, 0)])

    if before is not None:
        if before in first:
            ids = list(first[: first.index(before)])
        else:
            ids = [*first, *reversed(fetch(before, size + 1, back=True))]
        return Window(ids[-size:], len(ids) > size, True)
    if after is None or after in first:
        ids = list(first[0 if after is None else first.index(after) + 1 :])
        ids += fetch(None, size + 1 - len(ids))
    else:
        ids = fetch(after, size + 1)
    return Window(ids[:size], after is not None, len(ids) > size)
