"""Paging for pages, API lists and the admin. No long list is counted in full, so it stays cheap.

Prefer ``by_key``: its deep pages cost what the first one does. ``by_number`` is for lists in any other order.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, TypeVar

from django.core.paginator import Paginator
from django.db.models import Model, QuerySet
from django.http import HttpRequest
from rest_framework.request import Request

from catalog.web import parameters

PAGE_SIZE = 50
_LAST_PAGE = 10_000

Row = TypeVar("Row", bound=Model)


@dataclass(frozen=True)
class Page(Generic[Row]):
    rows: list[Row]
    #: Relative addresses, empty where there is no such page.
    next_url: str
    previous_url: str = ""
    number: int | None = None

    def context(self) -> dict[str, Any]:
        """``rows``, and what ``partials/pagination.html`` needs."""
        links = {"previous_url": self.previous_url, "next_url": self.next_url}
        return {"rows": self.rows, "page_number": self.number, **links}


def url_with(request: HttpRequest | Request, name: str, value: object) -> str:
    """This request's query string with another position in the list. Empty if there is no value."""
    if value is None:
        return ""
    query = request.GET.copy()
    for other in {"after", "before"} - {name}:
        query.pop(other, None)
    query[name] = str(value)
    return f"?{query.urlencode()}"


def absolute(request: HttpRequest | Request, url: str) -> str | None:
    """A ``next_url`` as the ``next`` of an API answer."""
    return request.build_absolute_uri(request.path + url) if url else None


def limit(request: HttpRequest | Request, default: int, most: int) -> int:
    """The page size that an API client asks for."""
    return parameters.optional_number(request.GET, "limit", least=1, most=most) or default


def cursor(request: HttpRequest | Request, name: str) -> int | None:
    """The key at which the previous page ended. The API refuses 0; a page takes it as the start."""
    return parameters.optional_number(request.GET, name, least=1 if isinstance(request, Request) else 0)


def by_key(
    request: HttpRequest | Request,
    rows: QuerySet[Row],
    size: int | None = None,
    *,
    parameter: str = "after",
    key: str = "pk",
    descending: bool = False,
) -> Page[Row]:
    """The rows in the order of a unique whole-number column, beyond the value that ``parameter`` gives."""
    size = size or PAGE_SIZE
    if start := cursor(request, parameter):
        rows = rows.filter(**{f"{key}__{'lt' if descending else 'gt'}": start})
    found = list(rows.order_by(f"-{key}" if descending else key)[: size + 1])
    last = getattr(found[size - 1], key) if len(found) > size else None
    return Page(found[:size], url_with(request, parameter, last))


def by_number(
    request: HttpRequest, rows: QuerySet[Row], size: int | None = None, *, short: bool = False
) -> Page[Row]:
    """The page that the parameter ``page`` names, of rows that are already in order.

    A ``short`` list is cheap to count, so any number beyond its end gives its last page.
    """
    size = size or PAGE_SIZE
    if short:
        number = Paginator(rows, size).get_page(parameters.optional_number(request.GET, "page") or 1).number
    else:
        number = parameters.optional_number(request.GET, "page", most=_LAST_PAGE) or 1
    start = (number - 1) * size
    found = list(rows[start : start + size + 1])
    return Page(
        found[:size],
        next_url=url_with(request, "page", number + 1 if len(found) > size else None),
        previous_url=url_with(request, "page", number - 1 or None),
        number=number,
    )


class CappedPaginator(Paginator):
    """For the admin: counts and pages up to ``limit`` rows. A search or a filter reaches the rest.

    Use it with ``show_full_result_count = False`` and ``show_facets = ShowFacets.NEVER``, and let the list's
    ``change_list.html`` extend ``admin/catalog/capped_change_list.html``.
    """

    limit = 1_000
    object_list: Any

    @cached_property
    def _counted(self) -> int:
        return self.object_list.order_by().values("pk")[: self.limit + 1].count()

    @cached_property
    def count(self) -> int:
        return min(self._counted, self.limit)

    @property
    def capped(self) -> bool:
        """There are more than ``count`` rows."""
        return self._counted > self.limit
