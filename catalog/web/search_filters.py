"""The filters, orders and exports of a result page, as links that keep the rest of the search."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from django.http import QueryDict
from django.utils.translation import gettext

from catalog.record import codes, record_type, tags
from catalog.record.messages import gettext_noop
from catalog.search.paging import Sort
from catalog.search.results import FACETS, Page, Search, Tally
from catalog.web import parameters
from catalog.web.choices import CODE_LISTS, CodeList, labelled

_SHOWN_AT_FIRST = 6
_MOST_CHOSEN = 50
_CODE = re.compile(r"[-\w]{1,40}")
#: All that the address of a search holds, apart from the place in its results.
PARAMETERS = ("q", *FACETS, "sort", "year")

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
    #: It has no values but those with names. Records bring languages and countries that no list knows.
    closed: bool = True


_FACETS = {
    "medium": _Facet(gettext_noop("Medium"), labelled(_MEDIA | {"unknown": gettext_noop("Unknown")}), _MEDIA),
    "kind": _Facet(gettext_noop("Kind"), labelled(_KINDS), ("journal", "series", "integrating")),
    "status": _Facet(gettext_noop("ISSN status"), labelled(_STATUSES), _STATUSES),
    "state": _Facet(gettext_noop("Running or ceased"), labelled(_STATES), _STATES),
    "language": _Facet(gettext_noop("Language"), CODE_LISTS[tags.LANGUAGES, "a"], closed=False),
    "country": _Facet(gettext_noop("Country"), CODE_LISTS[tags.COUNTRIES, "a"], closed=False),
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


def _chosen(given: QueryDict, name: str) -> list[str]:
    values = list(dict.fromkeys(filter(None, given.getlist(name))))
    if len(values) > _MOST_CHOSEN:
        message = gettext("Choose at most %(most)s values of “%(name)s”.")
        raise parameters.BadValueError(name, message, most=_MOST_CHOSEN)
    if _FACETS[name].closed:
        known = dict(_FACETS[name].names.choices())
        if not known.keys() >= set(values):
            raise parameters.not_among(name, known)
    elif not all(map(_CODE.fullmatch, values)):
        raise parameters.malformed(name)
    return values


def chosen_filters(given: QueryDict) -> dict[str, list[str]]:
    return {name: values for name in FACETS if (values := _chosen(given, name))}


def address(given: QueryDict, **changes: Iterable[str]) -> str:
    """The query string of the first page of this search, with these parameters replaced."""
    query = QueryDict(mutable=True)
    for name, values in (
        {name: kept for name, kept in given.lists() if name in PARAMETERS} | changes
    ).items():
        query.setlist(name, list(values))
    return f"?{query.urlencode()}"


def _filter(given: QueryDict, name: str, tally: Tally) -> Filter:
    facet, chosen = _FACETS[name], _chosen(given, name)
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
