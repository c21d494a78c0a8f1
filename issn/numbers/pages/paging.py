"""A page of a work list. The list is never counted."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest

from catalog.web import parameters

PAGE_SIZE = 50
_LAST_PAGE = 10_000


def _url(request: HttpRequest, number: int) -> str:
    query = request.GET.copy()
    query["page"] = str(number)
    return f"?{query.urlencode()}"


def page_of(request: HttpRequest, rows: QuerySet[Any]) -> dict[str, Any]:
    """``rows``, and what ``partials/pagination.html`` needs."""
    number = parameters.optional_number(request.GET, "page") or 1
    if number > _LAST_PAGE:
        raise parameters.malformed("page")
    start = (number - 1) * PAGE_SIZE
    found = list(rows.defer("serial__words")[start : start + PAGE_SIZE + 1])
    return {
        "rows": found[:PAGE_SIZE],
        "page_number": number,
        "previous_url": _url(request, number - 1) if number > 1 else "",
        "next_url": _url(request, number + 1) if len(found) > PAGE_SIZE else "",
    }
