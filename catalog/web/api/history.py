"""A serial's earlier versions, and going back to one."""

from typing import Any

from django.utils.translation import gettext
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from catalog import store
from catalog.editing import reciprocal
from catalog.formats.base import Item
from catalog.formats.json import document_of
from catalog.models import Revision
from catalog.web.api import components, inputs
from catalog.web.api.components import ref
from catalog.web.api.documents import changing, find_serial, saved_response
from catalog.web.api.openapi import change, operation, paging
from catalog.web.problems import Problem

_PAGE_SIZE = 100
_STAFF_ONLY = {"GET": "catalog.view_staff_data"}


def _summary(revision: Revision) -> dict[str, Any]:
    return {name: getattr(revision, name) for name in components.REVISION}


class History(APIView):
    needs = _STAFF_ONLY

    @operation(
        "history",
        "List a serial's versions",
        {200: ref("History")},
        [400, 404],
        parameters=paging("before", _PAGE_SIZE, _PAGE_SIZE),
    )
    def get(self, request: Request, id: int) -> Response:
        """For staff. The newest comes first. A deleted serial keeps its history."""
        given = inputs.parameters(request, ["limit", "before"])
        size = inputs.number(given, "limit", _PAGE_SIZE) or _PAGE_SIZE
        revisions = find_serial(id, deleted=True).revisions.defer("content").order_by("-version")
        if before := inputs.number(given, "before"):
            revisions = revisions.filter(version__lt=before)
        found = list(revisions[: size + 1])
        last = found[size - 1].version if len(found) > size else None
        return Response(
            {
                "results": list(map(_summary, found[:size])),
                "next": inputs.address_with(request, "before", last),
            }
        )


class Version(APIView):
    needs = _STAFF_ONLY

    @operation("version", "Read one version", {200: ref("Version")}, [404])
    def get(self, request: Request, id: int, version: int) -> Response:
        """For staff. The serial as that change left it. Its links have no `serial_id`."""
        revision = find_serial(id, deleted=True).revisions.filter(version=version).first()
        if revision is None:
            raise Problem(404, gettext("This serial has no version %(version)s.") % {"version": version})
        document = document_of(Item(revision.record)) | {"id": id, "version": version}
        return Response(_summary(revision) | {"serial": document})


class Revert(APIView):
    needs = {"POST": "catalog.change_serial"}

    @change("revert", "Go back to an earlier version", body={inputs.JSON: ref("Revert")})
    def post(self, request: Request, id: int) -> Response:
        """Saves that version's record as a new version, under the same rights and rules as any change."""
        with changing(request, id) as serial:
            body = inputs.body_of(request, components.REVERT)
            actor = store.Actor.of(request.user)
            return saved_response(request, reciprocal.revert(actor, id, serial.version, body["version"]))
