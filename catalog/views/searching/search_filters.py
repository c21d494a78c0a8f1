"""The filters, orders and exports of a result page, as links that keep the rest of the search."""

from collections.abc import Iterable
from typing import NamedTuple

from django.http import QueryDict
from django.utils.translation import gettext

from catalog.forms.choices import CODE_LISTS, CodeList, labelled
from catalog.record import codes, record_type, tags
from catalog.record.messages import gettext_noop
from catalog.search.paging import Sort
from catalog.search.results import FACETS, Page, Search, Tally

_SHOWN_AT_FIRST = 6
_MOST_CHOSEN = 50

_MEDIA = {name: codes.MEDIA[code] for code, name in record_type.MEDIA.items()}
_KINDS = {
    "journal": codes.KINDS["b"],
    "series": codes.KINDS["d"],
    "integrating": gettext_noop("Integrating resource"),
    "other": gettext_noop("Other"),
}
_STATUSES = {
    "authorised": gettext_noop("Authorised ISSN"),
    "provisional": gettext_noop("Provisional ISSN"),
    "suppressed": gettext_noop("Suppressed ISSN: never published"),
    "unauthorised": gettext_noop("Not authorised: no key title"),
    "stated": gettext_noop("Stated ISSN"),
    "none": gettext_noop("No ISSN"),
}
_STATES = {"running": gettext_noop("Running"), "ceased": gettext_noop("Ceased")}


class _Facet(NamedTuple):
    label: str
    names: CodeList
    #: Offered even where the hits that were counted lack them.
    usual: Iterable[str] = ()


_FACETS = {
    "medium": _Facet(gettext_noop("Medium"), labelled(_MEDIA | {"unknown": gettext_noop("Unknown")}), _MEDIA),
    "kind": _Facet(gettext_noop("Kind"), labelled(_KINDS), ("journal", "series", "integrating")),
    "status": _Facet(gettext_noop("ISSN status"), labelled(_STATUSES), _STATUSES),
    "state": _Facet(gettext_noop("Running or ceased"), labelled(_STATES), _STATES),
    "language": _Facet(gettext_noop("Language"), CODE_LISTS[tags.LANGUAGES, "a"]),
    "country": _Facet(gettext_noop("Country"), CODE_LISTS[tags.COUNTRIES, "a"]),
}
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


def chosen_filters(given: QueryDict) -> dict[str, list[str]]:
    chosen = {name: list(dict.fromkeys(filter(None, given.getlist(name))))[:_MOST_CHOSEN] for name in FACETS}
    return {name: values for name, values in chosen.items() if values}


def address(given: QueryDict, **changes: Iterable[str]) -> str:
    """The query string of the first page of this search, with these parameters replaced."""
    query = given.copy()
    for name, values in ({"after": (), "before": ()} | changes).items():
        query.setlist(name, list(values))
    return f"?{query.urlencode()}"


def _filter(given: QueryDict, name: str, tally: Tally) -> Filter:
    facet, chosen = _FACETS[name], chosen_filters(given).get(name, [])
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


def filters(given: QueryDict, search: Search, page: Page) -> list[Filter]:
    tallies = search.tallies(page)
    return [found for name in _FACETS if (found := _filter(given, name, tallies[name])).choices]


def orders(given: QueryDict, current: Sort) -> list[Choice]:
    return [
        Choice(gettext(label), address(given, sort=[sort] * (sort is not Sort.RELEVANCE)), sort is current)
        for sort, label in _ORDERS.items()
    ]
