"""The collection of serials: search and create."""

from django.urls import reverse
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from catalog.formats.json.shapes import TEXT, list_of
from catalog.search.paging import Sort
from catalog.search.results import FACETS, Search
from catalog.web import limits
from catalog.web.access import is_staff
from catalog.web.api import inputs, saving, validity
from catalog.web.api.components import ref
from catalog.web.api.documents import serial_documents
from catalog.web.api.openapi import IDEMPOTENCY_KEY, RECORD_BODY, operation, paging
from catalog.web.search_filters import chosen_filters

_PAGE_SIZE = 20
_LARGEST_PAGE = 200
_SORTS = [sort.value for sort in Sort]
_PARAMETERS = [
    OpenApiParameter("q", description="The search box's language. Without it, every serial is a hit."),
    OpenApiParameter("sort", enum=_SORTS, default=Sort.RELEVANCE.value),
    validity.PARAMETER,
    *paging("after", _PAGE_SIZE, _LARGEST_PAGE),
    *(OpenApiParameter(name, list_of(TEXT), description="Repeat it for any of several.") for name in FACETS),
]


class Serials(APIView):
    needs = {"POST": "catalog.add_serial"}

    @operation("search", "Search", {200: ref("Hits")}, [400, 429], parameters=_PARAMETERS)
    def get(self, request: Request) -> Response:
        """Follow `next` until it is null. If `capped` is true, there are more hits than `count`."""
        given = inputs.parameters(request, [parameter.name for parameter in _PARAMETERS])
        search = Search(given.get("q", ""), chosen_filters(given))
        size = inputs.number(given, "limit", _LARGEST_PAGE) or _PAGE_SIZE
        limits.claim(request, limits.PAGES, entries=size)
        page = search.page(
            size,
            sort=Sort(inputs.choice(given, "sort", _SORTS) or Sort.RELEVANCE),
            after=inputs.number(given, "after"),
        )
        serials = [hit.serial for hit in page.hits]
        documents = serial_documents(serials, staff=is_staff(request))
        if year := validity.year_of(request):
            valid = validity.of_serials(serials, year)
            documents = [document | {"valid_in_year": valid[document["id"]]} for document in documents]
        return Response(
            {
                "results": [
                    document | {"matched": hit.reasons}
                    for document, hit in zip(documents, page.hits, strict=True)
                ],
                "next": inputs.address_with(request, "after", page.next),
                "count": page.count,
                "capped": page.capped,
                "suggestions": page.suggestions,
            }
        )

    @operation(
        "create",
        "Create a serial",
        {201: ref("SavedSerial")},
        [400, 409, 422],
        body=RECORD_BODY,
        parameters=[IDEMPOTENCY_KEY],
        writes=True,
    )
    def post(self, request: Request) -> Response:
        """Takes a serial document, or PICA3 as `text/plain`. The answer has `Location` and `ETag`."""
        response = saving.save(request)
        response["Location"] = reverse("api-serial", args=[response.data["id"]])
        return response
