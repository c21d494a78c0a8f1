"""What to try when a search finds nothing. Each alternative has been run, and has hits."""

from collections.abc import Iterator
from typing import NamedTuple

from catalog.record import indexes
from catalog.search.query import QueryError, terms
from catalog.search.results import Count, Filters, Search

# A short stem stands for a large part of the index of words.
_SHORTEST_STEM = 4
_MOST_WORDS = 5
_MOST = 4


class Alternative(NamedTuple):
    #: ``unfiltered``, ``anywhere``, ``truncated`` or ``fewer``.
    change: str
    text: str
    filters: Filters
    hits: Count


def _rewordings(search: Search, text: str) -> Iterator[tuple[str, str]]:
    wanted = list(terms(search.query))
    if len({term.text for term in wanted}) != 1:
        return
    operand = wanted[0].text
    if operand != text:
        yield "anywhere", operand
    words = operand.split()
    if any(term.index in (indexes.ISSN, indexes.ZDB_ID) for term in wanted) or len(words) > _MOST_WORDS:
        return
    stems = [word + "*" * (word.isalpha() and len(word) >= _SHORTEST_STEM) for word in words]
    if stems != words:
        yield "truncated", " ".join(stems)
    for at in reversed(range(len(words))) if len(words) > 1 else ():
        yield "fewer", " ".join(words[:at] + words[at + 1 :])


def alternatives(search: Search, text: str) -> list[Alternative]:
    if search.filters and (hits := search.unfiltered().count()).number:
        return [Alternative("unfiltered", text, {}, hits)]
    found = []
    for change, reworded in dict.fromkeys(_rewordings(search, text)):
        try:
            hits = Search(reworded, search.filters).count()
        except QueryError:
            continue
        if hits.number:
            found.append(Alternative(change, reworded, search.filters, hits))
        if len(found) == _MOST:
            break
    return found
