"""The ISSNs that wait for the centre, and marking them for delivery."""

from django.utils.translation import gettext
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.response import Response

from catalog.formats.json.shapes import FLAG, TEXT, list_of, object_of, one_of, or_null
from catalog.web.api import inputs
from catalog.web.api.components import answer_of, ref
from catalog.web.api.inputs import body_of
from catalog.web.api.openapi import operation, paging
from catalog.web.problems import Problem
from issn.access import CentreView
from issn.delivery import work_lists
from issn.numbers import life_cycle
from issn.numbers.api.documents import TIME, holder_document, page_of

_PAGE_SIZE = 100
_MOST = 1_000
_LISTS = {
    "provisional": work_lists.provisional,
    "overdue": work_lists.overdue,
    "generated": work_lists.generated,
    "undelivered": work_lists.undelivered,
    "ready": work_lists.ready,
}
_ENTRY = {"allOf": [ref("Holder"), answer_of({"medium": TEXT, "status": TEXT, "since": or_null(TIME)})]}
_DELIVERY = object_of({"issns": list_of(TEXT, _MOST), "ready": FLAG}, ["issns"])


class WorkList(CentreView):
    @operation(
        "work_list",
        "Read a work list",
        {200: page_of(_ENTRY)},
        [400, 404],
        parameters=[OpenApiParameter("name", one_of(_LISTS), "path"), *paging("after", _PAGE_SIZE, _MOST)],
        writes=True,
    )
    def get(self, request: Request, name: str) -> Response:
        """The oldest serial comes first. `since` is set in the lists of provisional ISSNs."""
        if name not in _LISTS:
            raise Problem(404, gettext("The work lists are: %(names)s.") % {"names": ", ".join(_LISTS)})
        given = inputs.parameters(request, ["limit", "after"])
        size = inputs.number(given, "limit", _MOST) or _PAGE_SIZE
        rows = _LISTS[name]().filter(pk__gt=inputs.number(given, "after") or 0)
        found = list(rows.order_by("pk")[: size + 1])
        results = [
            holder_document(row)
            | {"medium": row.medium, "status": row.status, "since": getattr(row, "since", None)}
            for row in found[:size]
        ]
        last = found[size - 1].pk if len(found) > size else None
        return Response({"results": results, "next": inputs.address_with(request, "after", last)})


class Delivery(CentreView):
    @operation(
        "mark_for_delivery",
        "Mark ISSNs for the International Centre",
        {200: answer_of({"issns": list_of(TEXT), "ready": FLAG})},
        [409, 422],
        body={inputs.JSON: _DELIVERY},
        writes=True,
    )
    def post(self, request: Request) -> Response:
        """All or none. With `ready` false, it takes the mark off."""
        body = body_of(request, _DELIVERY)
        ready = body.get("ready", True)
        marked = life_cycle.mark_for_delivery(self.actor, body["issns"], ready=ready)
        return Response({"issns": marked, "ready": ready})
