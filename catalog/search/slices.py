"""Hits by their numbered place, with an exact count, for protocols that demand both."""

from typing import NamedTuple

from catalog.models import Serial
from catalog.search.query import Query
from catalog.search.results import COUNT_LIMIT, Search


class Slice(NamedTuple):
    serials: list[Serial]
    total: int


def slice_of(query: Query, offset: int, size: int) -> Slice:
    """In the order of ids, so that neither a new serial nor a changed title shifts the pages."""
    search = Search(query)
    hits = search.serials.values_list("id", flat=True)
    # Asked for an order, PostgreSQL may walk the whole table in search of a rare word.
    sample = sorted(search.sample())
    if len(sample) <= COUNT_LIMIT:
        total, ids = len(sample), sample[offset : offset + size]
    else:
        total = hits.count()
        ids = list(hits.order_by("id")[offset : offset + size]) if offset < total else []
    return Slice(list(Serial.objects.defer("words").filter(pk__in=ids).order_by("id")), total)
