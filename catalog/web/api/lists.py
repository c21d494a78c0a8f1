"""Lists that come in pages: their parameters, their description and their answer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.http import QueryDict
from drf_spectacular.utils import OpenApiParameter, inline_serializer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer

from catalog.formats.json.shapes import ID
from catalog.web import paging
from catalog.web.api.openapi import operation
from catalog.web.api.serializers import TextOrNull
from catalog.web.parameters import only_known


@dataclass(frozen=True)
class ListQuery:
    """The query string of one list: its filters, ``limit``, and where the previous page ended."""

    filters: Sequence[OpenApiParameter] = ()
    size: int = 100
    most: int = 1_000
    cursor: str = "after"

    @property
    def parameters(self) -> list[OpenApiParameter]:
        return [
            *self.filters,
            OpenApiParameter("limit", ID | {"maximum": self.most}, default=self.size),
            OpenApiParameter(self.cursor, ID, description="Set by `next`."),
        ]

    def read(self, request: Request) -> QueryDict:
        return only_known(request.GET, [parameter.name for parameter in self.parameters])

    def limit(self, request: Request) -> int:
        return paging.limit(request, self.size, self.most)

    def page(
        self, request: Request, rows: QuerySet, *, key: str = "pk", descending: bool = False
    ) -> paging.Page:
        size = self.limit(request)
        return paging.by_key(request, rows, size, parameter=self.cursor, key=key, descending=descending)


def listing(
    name: str, summary: str, entry: type[Serializer], query: ListQuery, refusals: Sequence[int] = ()
) -> Callable:
    """Describes a method that gives a ``page_response``."""
    page = inline_serializer(
        name.title().replace("_", ""), {"results": entry(many=True), "next": TextOrNull()}
    )
    return operation(name, summary, {200: page}, [400, *refusals], parameters=query.parameters)


def page_response(request: Request, page: paging.Page, entry: type[Serializer], **context: Any) -> Response:
    results = entry(page.rows, many=True, context=context).data
    return Response({"results": results, "next": paging.absolute(request, page.next_url)})
