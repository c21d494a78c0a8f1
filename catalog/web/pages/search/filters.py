"""The filters, orders and exports of a result page, as links that keep the rest of the search."""

from collections.abc import Iterable
from typing import NamedTuple
from urllib.parse import urlencode

from django.http import QueryDict
from django.utils.translation import gettext

from catalog.record.messages import gettext_noop
from catalog.search.paging import Sort
from catalog.search.results import FACETS, Page, Search, Tally
from catalog.web.search_filters import FILTERS, chosen_values

_SHOWN_AT_FIRST = 6
#: All that the address of a search holds, apart from the place in its results.
PARAMETERS = ("q", *FACETS, "sort", "year")
_ORDERS = {
    Sort.RELEVANCE: gettext_noop("Best match"),
    Sort.TITLE: gettext_noop("Title A–Z"),
    Sort.NEWEST: gettext_noop("Newest first"),
    Sort.CHANGED: gettext_noop("Last changed"),
}


class Choice(NamedTuple):
    label: str
    #: For a filter's value, following it adds the value or takes it away.
    url: str
    chosen: bool
    hits: int = 0


class Filter(NamedTuple):
    label: str
    choices: list[Choice]
    more: list[Choice]
    #: Not every hit was counted, so the numbers are lower bounds.
    capped: bool


def address(given: QueryDict, **changes: Iterable[str]) -> str:
    """The query string of the first page of this search, with these parameters replaced."""
    kept = {name: values for name, values in given.lists() if name in PARAMETERS}
    return "?" + urlencode(kept | {name: list(values) for name, values in changes.items()}, doseq=True)


def _filter(given: QueryDict, name: str, tally: Tally) -> Filter:
    facet, chosen = FILTERS[name], chosen_values(given, name)
    choices = []
    for value in dict.fromkeys([*tally.counts, *chosen, *(facet.usual if tally.capped else ())]):
        toggled = [other for other in chosen if other != value] if value in chosen else [*chosen, value]
        url = address(given, **{name: toggled})
        choices.append(Choice(facet.names.name(value), url, value in chosen, tally.counts[value]))
    choices.sort(key=lambda choice: (-choice.hits, choice.label))
    # A fold for a single value would take the room that it saves.
    cut = _SHOWN_AT_FIRST if len(choices) > _SHOWN_AT_FIRST + 1 else len(choices)
    shown = choices[:cut] + [choice for choice in choices[cut:] if choice.chosen]
    more = sorted(choice for choice in choices[cut:] if not choice.chosen)
    return Filter(gettext(facet.label), shown, more, tally.capped)


def filter_links(given: QueryDict, search: Search, page: Page) -> list[Filter]:
    tallies = search.tallies(page)
    return [found for name in FILTERS if (found := _filter(given, name, tallies[name])).choices]


def order_links(given: QueryDict, current: Sort) -> list[Choice]:
    return [
        Choice(gettext(label), address(given, sort=[sort] * (sort is not Sort.RELEVANCE)), sort is current)
        for sort, label in _ORDERS.items()
    ]
