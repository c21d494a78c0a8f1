"""The change feed."""

from datetime import UTC, datetime

from django.http import QueryDict
from django.utils.translation import gettext
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import DateTimeField, Serializer
from rest_framework.views import APIView

from catalog.formats.json.shapes import ID
from catalog.search.changes import EPOCH, Position, changes_after
from catalog.web import limits, paging, parameters
from catalog.web.api.documents import SerialSerializer, serial_documents
from catalog.web.api.openapi import operation
from catalog.web.api.serializers import Flag, Id, Text, TextOrNull
from catalog.web.problems import Problem

_PAGE_SIZE = 100
_LARGEST_PAGE = 1_000
_PARAMETERS = [
    OpenApiParameter("cursor", description="The `cursor` of an earlier answer. It overrides `since`."),
    OpenApiParameter("since", description="An ISO 8601 date or time to start at, in UTC unless it says."),
    OpenApiParameter("limit", ID | {"maximum": _LARGEST_PAGE}, default=_PAGE_SIZE),
]


class ChangeSerializer(Serializer):
    id = Id()
    version = Id()
    modified = DateTimeField()
    deleted = Flag()
    merged_into = Id(source="merged_into_id", allow_null=True)
    serial = SerialSerializer(allow_null=True)


class ChangesSerializer(Serializer):
    results = ChangeSerializer(many=True)
    cursor = Text()
    next = TextOrNull()


def _start(given: QueryDict) -> Position:
    if cursor := given.get("cursor"):
        if position := Position.read(cursor):
            return position
        raise Problem(400, gettext("This is not a cursor that the feed gave out."), parameter="cursor")
    if not (since := given.get("since")):
        return Position(EPOCH)
    try:
        moment = datetime.fromisoformat(since)
        start = Position(moment.replace(tzinfo=moment.tzinfo or UTC).astimezone(UTC))
    except (ValueError, OverflowError):
        start = None
    # It is answered as the cursor if nothing has changed since.
    if start is None or Position.read(str(start)) is None:
        detail = gettext("“since” must be a date or time such as 2024-05-31 or 2024-05-31T12:00:00Z.")
        raise Problem(400, detail, parameter="since")
    return start


class Changes(APIView):
    @operation("changes", "Follow the changes", ChangesSerializer, [400, 429], parameters=_PARAMETERS)
    def get(self, request: Request) -> Response:
        """Each serial as its last change left it, oldest change first. Keep `cursor` for the next call."""
        given = parameters.only_known(request.GET, [parameter.name for parameter in _PARAMETERS])
        start, size = _start(given), paging.limit(request, _PAGE_SIZE, _LARGEST_PAGE)
        limits.claim(request, limits.PAGES, entries=size)
        changes = changes_after(start, size)
        live = [serial for serial in changes.serials if not serial.deleted]
        # A feed fills other systems, so it has no staff remarks even for staff.
        documents = {document["id"]: document for document in serial_documents(live, staff=False)}
        cursor = str(changes.position)
        next_url = paging.url_with(request, "cursor", cursor if changes.has_more else None)
        entries = map(ChangeSerializer().to_representation, changes.serials)
        results = [entry | {"serial": documents.get(entry["id"])} for entry in entries]
        return Response({"results": results, "cursor": cursor, "next": paging.absolute(request, next_url)})
