"""Serials: searching and creating them, and reading, changing, deleting and restoring one."""

from django.http import HttpResponse, HttpResponsePermanentRedirect
from django.urls import reverse
from django.utils.cache import patch_cache_control, patch_vary_headers
from django.utils.translation import gettext
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import IntegerField, Serializer
from rest_framework.views import APIView

from catalog import store
from catalog.formats.base import PROFILES, DamagedRecordError
from catalog.formats.json.shapes import TEXT, list_of
from catalog.formats.registry import FORMATS, WRITABLE
from catalog.models import Serial
from catalog.search import links
from catalog.search.paging import Sort
from catalog.search.results import FACETS, MAX_NEAR, Search
from catalog.transfer.writing import Shortened, written
from catalog.web import limits, paging, parameters
from catalog.web.access import is_staff
from catalog.web.api import bodies, lookup, saving
from catalog.web.api.documents import (
    SavedSerialSerializer,
    SerialSerializer,
    changing,
    etag,
    find_serial,
    names_version,
    require_live,
    saved_response,
    serial_documents,
)
from catalog.web.api.lists import ListQuery
from catalog.web.api.openapi import IDEMPOTENCY_KEY, RECORD_BODY, SERIAL_INPUT, change, operation
from catalog.web.api.serializers import Flag, ListOf, Text, TextOrNull
from catalog.web.downloads import shortened_headers
from catalog.web.problems import Problem
from catalog.web.search_filters import chosen_filters

_OTHER_MEDIA_TYPES = {FORMATS[name].media_type.partition(";")[0] for name in WRITABLE} - {bodies.JSON}
_SORTS = [sort.value for sort in Sort]
_FILTERS = [
    OpenApiParameter("q", description="The search box's language. Without it, every serial is a hit."),
    OpenApiParameter("sort", enum=_SORTS, default=Sort.RELEVANCE.value),
    lookup.YEAR_PARAMETER,
    *(OpenApiParameter(name, list_of(TEXT), description="Repeat it for any of several.") for name in FACETS),
]
_SEARCH = ListQuery(_FILTERS, size=20, most=200)
_READING = [
    OpenApiParameter("format", enum=WRITABLE, default="json"),
    OpenApiParameter("profile", enum=PROFILES, default="standard", description="How MARC is written."),
    OpenApiParameter("shorten", enum=["true"], description="Shorten a record that is too long for `marc`."),
]


class HitSerializer(SerialSerializer):
    matched = ListOf(Text())
    valid_in_year = lookup.ValiditySerializer(many=True, required=False)


class HitsSerializer(Serializer):
    results = HitSerializer(many=True)
    near = HitSerializer(many=True, help_text="The best inexact hits, on the first page.")
    next = TextOrNull()
    count = IntegerField()
    capped = Flag()
    suggestions = ListOf(Text())


class Serials(APIView):
    needs = {"POST": "catalog.add_serial"}

    @operation("search", "Search", HitsSerializer, [400, 429], parameters=_SEARCH.parameters)
    def get(self, request: Request) -> Response:
        """Follow `next` until it is null. If `capped` is true, there are more hits than `count`."""
        given = _SEARCH.read(request)
        search = Search(given.get("q", ""), chosen_filters(given))
        size = _SEARCH.limit(request)
        limits.claim(request, limits.PAGES, entries=size)
        after = paging.cursor(request, "after")
        page = search.page(
            size, sort=Sort(parameters.choice(given, "sort", _SORTS) or Sort.RELEVANCE), after=after
        )
        hits = [*page.hits, *([] if after else search.near(min(size, MAX_NEAR)))]
        serials = [hit.serial for hit in hits]
        documents = serial_documents(serials, staff=is_staff(request))
        valid = lookup.valid_in_year(serials, year) if (year := parameters.year(given)) else None
        for document, hit in zip(documents, hits, strict=True):
            if valid is not None:
                document["valid_in_year"] = valid[document["id"]]
            document["matched"] = hit.reasons
        return Response(
            {
                "results": documents[: len(page.hits)],
                "near": documents[len(page.hits) :],
                "next": paging.absolute(request, paging.url_with(request, "after", page.next)),
                "count": page.count,
                "capped": page.capped,
                "suggestions": page.suggestions,
            }
        )

    @operation(
        "create",
        "Create a serial",
        {201: SavedSerialSerializer},
        [400, 409, 422],
        body=RECORD_BODY,
        parameters=[IDEMPOTENCY_KEY],
    )
    def post(self, request: Request) -> Response:
        """Takes a serial document, or PICA3 as `text/plain`. The answer has `Location` and `ETag`."""
        response = saving.save(request)
        response["Location"] = reverse("api-serial", args=[response.data["id"]])
        return response


def _representation(
    serial: Serial, format_name: str, profile: str, *, staff: bool, shorten: bool
) -> HttpResponse:
    found = FORMATS[format_name]
    if format_name == "json" or found.write is None:
        return Response(serial_documents([serial], staff=staff)[0])
    disposition = {"Content-Disposition": f'inline; filename="serial-{serial.pk}.{found.extension}"'}
    shortened: list[Shortened] = []
    # A program may write back what it has read, so it gets a shortened MARC record only if it asks for one.
    tell = shortened.append if shorten or format_name != "marc" else None
    try:
        content = b"".join(written(links.items([serial], staff=staff), format_name, profile, tell))
    except DamagedRecordError as error:
        advice = gettext("With shorten=true you get as much of it as fits.")
        raise Problem(406, f"{error.message.render(gettext)} {advice}") from error
    return HttpResponse(content, found.media_type, headers=disposition | shortened_headers(shortened))


def _to_survivor(request: Request, survivor_id: int) -> HttpResponse:
    query = request.META.get("QUERY_STRING", "")
    address = reverse("api-serial", args=[survivor_id]) + (query and f"?{query}")
    # Restoring the duplicate undoes a merge, so the redirect must not be remembered.
    return HttpResponsePermanentRedirect(address, headers={"Cache-Control": "no-cache"})


class OneSerial(APIView):
    needs = {
        "PUT": "catalog.change_serial",
        "PATCH": "catalog.change_serial",
        "DELETE": "catalog.delete_serial",
    }

    @operation(
        "read",
        "Read a serial",
        {
            200: SerialSerializer,
            **{(200, media_type): {"type": "string"} for media_type in sorted(_OTHER_MEDIA_TYPES)},
            301: None,
            304: None,
        },
        [400, 404, 406, 410],
        parameters=[*_READING, OpenApiParameter("If-None-Match", location="header")],
    )
    def get(self, request: Request, id: int) -> HttpResponse:
        """The `ETag` is the version. Only staff see staff remarks. A merged serial leads to its survivor."""
        given = parameters.only_known(request.GET, [parameter.name for parameter in _READING])
        shorten = bool(parameters.choice(given, "shorten", ["true"]))
        format_name = parameters.choice(given, "format", WRITABLE) or "json"
        profile = parameters.choice(given, "profile", PROFILES) or "standard"
        serial = find_serial(id, deleted=True)
        if serial.merged_into_id:
            return _to_survivor(request, serial.merged_into_id)
        require_live(serial)
        if names_version(request.headers.get("If-None-Match", ""), serial):
            response: HttpResponse = Response(status=304)
        else:
            response = _representation(serial, format_name, profile, staff=is_staff(request), shorten=shorten)
        response["ETag"] = etag(serial)["ETag"]
        patch_cache_control(response, no_cache=True, private=True)
        patch_vary_headers(response, ["Authorization", "Cookie"])
        return response

    @change("replace", "Replace a serial", body=RECORD_BODY)
    def put(self, request: Request, id: int) -> Response:
        """A named member that is left out is emptied. Without `fields`, fields that have no member stay."""
        with changing(request, id) as serial:
            return saving.save(request, serial)

    @change("change", "Change some members", body={bodies.JSON: SERIAL_INPUT})
    def patch(self, request: Request, id: int) -> Response:
        """Changes only the members given. A list is replaced as a whole."""
        with changing(request, id) as serial:
            return saving.save(request, serial)

    @change("delete", "Delete a serial", {204: None})
    def delete(self, request: Request, id: int) -> Response:
        """Leaves a tombstone, whose `ETag` the answer has."""
        with changing(request, id) as serial:
            tombstone = store.delete(store.Actor.of(request.user), id, serial.version)
        return Response(status=204, headers=etag(tombstone))


class Restore(APIView):
    needs = {"POST": "catalog.delete_serial"}

    @change("restore", "Restore a deleted serial")
    def post(self, request: Request, id: int) -> Response:
        """`If-Match` is the tombstone's `ETag`."""
        with changing(request, id, deleted=True) as serial:
            return saved_response(request, store.restore(store.Actor.of(request.user), id, serial.version))
