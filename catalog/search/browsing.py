"""Titles and ISSNs in their order, around a starting point, each with its number of serials."""

import re
from collections.abc import Collection, Iterator
from itertools import islice
from typing import NamedTuple

from django.db.models import Count

from catalog.models import SearchKey, Serial
from catalog.record import indexes, indexing, issn, titles


class Entry(NamedTuple):
    #: What to search for.
    value: str
    shown: str
    serials: int


def _titles(start: str, how: str, count: int) -> list[Entry]:
    """A query for each title: grouping would read all the thousands of serials called "Annual report"."""
    serials = Serial.objects.live().filter(filing_title__gt=" ")
    rows = serials.order_by("-filing_title" if how == "lt" else "filing_title")

    def walk(key: str, how: str) -> Iterator[Entry]:
        # What tells equal titles apart follows a character that sorts before the space.
        while row := (
            rows.filter(**{f"filing_title__{how}": f"{key}\x1f\U0010ffff" if how == "gt" else key})
            .values_list("filing_title", "title")
            .first()
        ):
            key, how = re.split(r"[\x00-\x1f]", row[0])[0], how.replace("gte", "gt")
            yield Entry(
                key, row[1], serials.filter(filing_title__gte=key, filing_title__lt=f"{key} ").count()
            )

    return list(islice(walk(titles.filing_key(titles.from_typed(start)), how), count))


def _issns(start: str, how: str, count: int) -> list[Entry]:
    bound = {f"value__{how}": indexing.number_key(issn.read(start) or start)}
    keys = SearchKey.objects.filter(index=indexes.ISSN.stored_key, **bound).values_list("value")
    rows = keys.annotate(serials=Count("serial")).order_by("-value" if how == "lt" else "value")[:count]
    return [Entry(shown := issn.read(value) or value, shown, serials) for value, serials in rows]


def around(searched: Collection[indexes.Index], start: str, position: int, count: int) -> list[Entry]:
    """ISSNs if that is the index searched, or else titles.

    The first entry at or after ``start`` has this position. With 0, the list begins after ``start``.
    """
    read = _issns if indexes.ISSN in searched else _titles
    before = read(start, "lt", position - 1)[::-1] if position > 1 else []
    return before + read(start, "gte" if position else "gt", count - len(before))
