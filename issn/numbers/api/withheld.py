"""Numbers that are withheld because a record mentioned them, and their release."""

from typing import Any

from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.response import Response

from catalog.formats.json.shapes import ID, TEXT, list_of, object_of, or_null
from catalog.record.tidying import UNSTORABLE
from catalog.web.api import inputs
from catalog.web.api.components import answer_of
from catalog.web.api.openapi import operation, paging
from issn.access import CentreView
from issn.models import Release
from issn.numbers import blocks, withheld
from issn.numbers.api.documents import TIME, page_of

_PAGE_SIZE = 100
_LARGEST_PAGE = 1_000
_PAGING = paging("after", _PAGE_SIZE, _LARGEST_PAGE)
_MENTION = {"issn": TEXT, "serial_id": or_null(ID), "mentioned_by": TEXT, "mentioned_at": TIME}
_RELEASE = _MENTION | {"actor": TEXT, "at": TIME, "reason": TEXT}
_NEW_RELEASE = object_of({"issns": list_of(TEXT, withheld.MOST_AT_ONCE), "reason": TEXT}, ["issns", "reason"])


def _release_document(release: Release) -> dict[str, Any]:
    return {name: getattr(release, name) for name in _RELEASE}


class Withheld(CentreView):
    @operation(
        "withheld",
        "List the withheld numbers",
        {200: page_of(answer_of(_MENTION | {"held_by": list_of(ID)}))},
        [400],
        parameters=[OpenApiParameter("mentioned_by"), *_PAGING],
        writes=True,
    )
    def get(self, request: Request) -> Response:
        """Those that records only mentioned. One whose `held_by` is empty can be released."""
        given = inputs.parameters(request, ["mentioned_by", "limit", "after"])
        size = inputs.number(given, "limit", _LARGEST_PAGE) or _PAGE_SIZE
        entries = withheld.mentions().filter(pk__gt=inputs.number(given, "after") or 0)
        if account := given.get("mentioned_by"):
            entries = entries.filter(actor=UNSTORABLE.sub(" ", account))
        found = list(entries[: size + 1])
        holders = withheld.holders(found)
        results = [
            {
                "issn": entry.issn,
                "serial_id": entry.serial_id,
                "mentioned_by": entry.actor,
                "mentioned_at": entry.at,
                "held_by": [serial.pk for serial in holders[entry.issn]],
            }
            for entry in found[:size]
        ]
        last = found[size - 1].pk if len(found) > size else None
        return Response({"results": results, "next": inputs.address_with(request, "after", last)})


class Releases(CentreView):
    @operation(
        "releases",
        "List the releases",
        {200: page_of(answer_of(_RELEASE))},
        [400],
        parameters=[OpenApiParameter("issn"), *_PAGING],
        writes=True,
    )
    def get(self, request: Request) -> Response:
        """The oldest comes first. A released number may have been assigned since."""
        given = inputs.parameters(request, ["issn", "limit", "after"])
        size = inputs.number(given, "limit", _LARGEST_PAGE) or _PAGE_SIZE
        releases = Release.objects.filter(pk__gt=inputs.number(given, "after") or 0)
        if typed := given.get("issn"):
            releases = releases.filter(issn=blocks.valid_issn(typed, "issn"))
        found = list(releases.order_by("pk")[: size + 1])
        last = found[size - 1].pk if len(found) > size else None
        results = list(map(_release_document, found[:size]))
        return Response({"results": results, "next": inputs.address_with(request, "after", last)})

    @operation(
        "release",
        "Release withheld numbers",
        {201: answer_of({"results": list_of(answer_of(_RELEASE))})},
        [409],
        body={inputs.JSON: _NEW_RELEASE},
        writes=True,
    )
    def post(self, request: Request) -> Response:
        """All or none. They are free again, and are the next to be assigned."""
        body = inputs.body_of(request, _NEW_RELEASE)
        releases = withheld.release(self.actor, body["issns"], body["reason"])
        return Response({"results": list(map(_release_document, releases))}, 201)
