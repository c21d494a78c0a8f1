"""The home page and the results of a search."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from catalog.record import issn
from catalog.search import lookup
from catalog.search.history import valid_in_year
from catalog.search.query import Index, QueryError, terms
from catalog.search.results import Search
from catalog.views.parameters import optional_number
from catalog.views.years import YearError, asked_year, bad_query


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    return render(request, "catalog/home.html")


def _page_url(request: HttpRequest, direction: str, position: int | None) -> str:
    if position is None:
        return ""
    query = request.GET.copy()
    query.pop("after", None)
    query.pop("before", None)
    query[direction] = str(position)
    return f"?{query.urlencode()}"


@require_safe
def results(request: HttpRequest) -> HttpResponse:
    text = request.GET.get("q", "").strip()
    after, before = optional_number(request.GET, "after"), optional_number(request.GET, "before")
    try:
        year = asked_year(request)
        search = Search(text)
        page = search.page(after=after, before=before)
    except (QueryError, YearError) as error:
        return bad_query(request, error)
    typed = (issn.read(term.text) for term in terms(search.query) if term.index is Index.ISSN)
    number = next(filter(None, typed), None)
    valid_then = valid_in_year([hit.serial for hit in page.hits], year) if year else {}
    context = {
        "year": year,
        "hits": [(*hit, valid_then.get(hit.serial.pk)) for hit in page.hits],
        "text": text,
        "page": page,
        "number": number,
        "valid": number and issn.is_valid(number),
        # Seven characters with a hyphen are not searched as an ISSN, but may be one that lacks a digit.
        "suggestions": page.suggestions or ([] if page.hits else lookup.suggestions([text])[text]),
        "previous_url": _page_url(request, "before", page.previous),
        "next_url": _page_url(request, "after", page.next),
    }
    return render(request, "catalog/results.html", context)
