"""Hits by their numbered place, with an exact count, for protocols that demand both."""

from typing import NamedTuple

from catalog.models import Serial
from catalog.search.query import Query
from catalog.search.results import COUNT_LIMIT, Search


class Order(NamedTuple):
    column: str
    descending: bool = False


class Slice(NamedTuple):
    serials: list[Serial]
    total: int


def slice_of(query: Query, offset: int, size: int, order: Order | None = None) -> Slice:
    """By default in the order of ids, so that neither a new serial nor a changed title shifts the pages."""
    search = Search(query)
    sample = search.sample()
    hits = search.to_sort(sample).values_list("id", flat=True)
    total = hits.count() if len(sample) > COUNT_LIMIT else len(sample)
    sign = "-" if order and order.descending else ""
    columns = [sign + order.column, sign + "id"] if order else ["id"]
    ids = hits.order_by(*columns)[offset : offset + size] if offset < total else []
    return Slice(list(Serial.objects.defer("words").filter(pk__in=ids).order_by(*columns)), total)
