"""The home page, the results of a search, and suggestions while it is typed."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext
from django.views.decorators.http import require_safe

from catalog.formats.registry import FORMATS
from catalog.record import indexes, issn
from catalog.record.messages import gettext_noop
from catalog.search import lookup
from catalog.search.history import valid_in_year
from catalog.search.paging import Sort
from catalog.search.query import INDEXES, QueryError, terms
from catalog.search.results import FACETS, Hit, Page, Search
from catalog.search.suggestions import alternatives, complete
from catalog.web import parameters
from catalog.web.pages.search.filters import address, filter_links, order_links
from catalog.web.search_filters import chosen_filters

_EXPORTS = ("xlsx", "csv", "kbart", "marcxml", "marc", "pica3", "pica-plain", "json")
_CHANGES = {
    "unfiltered": gettext_noop("Without the filters"),
    "anywhere": gettext_noop("Without the search key"),
    "truncated": gettext_noop("Words that begin so"),
    "fewer": gettext_noop("With fewer words"),
}


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    return render(request, "catalog/home.html")


@require_safe
def suggestions(request: HttpRequest) -> HttpResponse:
    try:
        completions = complete(request.GET.get("q", ""))
    except QueryError:
        completions = []  # The result page explains, if the search is sent.
    return render(request, "catalog/search/suggestions.html", {"completions": completions})


def _sort(request: HttpRequest) -> Sort:
    try:
        return Sort(request.GET.get("sort") or Sort.RELEVANCE)
    except ValueError:
        raise QueryError(gettext_noop("Sort by one of these: %(orders)s."), orders=", ".join(Sort)) from None


def _advice(request: HttpRequest, search: Search, text: str) -> dict[str, Any]:
    """What was searched in vain, and what to try."""
    searched = {term.index for term in terms(search.query)}
    if indexes.WORDS in searched:
        searched |= {indexes.TITLE, indexes.BODY}
    tries = []
    for found in alternatives(search, text):
        filters = {name: found.filters.get(name, ()) for name in FACETS}
        url = address(request.GET, q=[found.text], **filters)
        tries.append((gettext(_CHANGES[found.change]), url, found))
    return {
        "indexes": [gettext(index.plural_label) for index in INDEXES if index in searched],
        "tries": tries,
        "only_filtered_out": any(found.change == "unfiltered" for _label, _url, found in tries),
    }


def _near(search: Search, page: Page) -> list[Hit]:
    """Shown when nothing fits exactly, and below a few hits none of which has the typed title."""
    if page.next or any(search.names_title_of(hit.serial) for hit in page.hits):
        return []
    return search.near(only_likely=bool(page.hits))


@require_safe
def results(request: HttpRequest) -> HttpResponse:
    given = request.GET
    text = given.get("q", "").strip()
    after, before = parameters.optional_number(given, "after"), parameters.optional_number(given, "before")
    try:
        year, sort = parameters.year(given), _sort(request)
        search = Search(text, chosen_filters(given))
        page = search.page(sort=sort, after=after, before=before)
    except QueryError as error:
        return render(request, "catalog/bad_query.html", {"error": error}, status=400)
    typed = (issn.read(term.text) for term in terms(search.query) if term.index is indexes.ISSN)
    number = next(filter(None, typed), None)
    near = _near(search, page) if after is None and before is None else []
    valid_then = valid_in_year([hit.serial for hit in (*page.hits, *near)], year) if year else {}
    filters = filter_links(given, search, page)
    context = {
        "year": year,
        "hits": [(*hit, valid_then.get(hit.serial.pk)) for hit in page.hits],
        "near": [(*hit, valid_then.get(hit.serial.pk)) for hit in near],
        "text": text,
        "page": page,
        "number": number,
        "valid": number and issn.is_valid(number),
        # Seven characters with a hyphen are not searched as an ISSN, but may be one that lacks a digit.
        "suggestions": page.suggestions or ([] if page.count else lookup.suggestions([text])[text]),
        "filters": filters,
        "counts_capped": any(one.capped for one in filters),
        "chosen": [(one.label, choice) for one in filters for choice in one.choices if choice.chosen],
        "unfiltered_url": address(given, **dict.fromkeys(FACETS, ())),
        "orders": order_links(given, sort),
        "exports": [(FORMATS[name].label, address(given, format=[name], sort=())) for name in _EXPORTS],
        "kept": [(name, value) for name in (*FACETS, "sort") for value in given.getlist(name)],
        "first_url": address(given),
        "previous_url": page.previous and address(given, before=[str(page.previous)]),
        "next_url": page.next and address(given, after=[str(page.next)]),
    }
    if not page.count:
        context |= _advice(request, search, text)
    return render(request, "catalog/results.html", context)
