"""The API for the centre's work lists, and for marking ISSNs for delivery to the International Centre."""

from django.utils.translation import gettext
from drf_spectacular.utils import OpenApiParameter, extend_schema, inline_serializer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import DateTimeField

from catalog.formats.json.shapes import one_of
from catalog.web.api import bodies
from catalog.web.api.documents import HolderSerializer
from catalog.web.api.lists import ListQuery, listing, page_response
from catalog.web.api.openapi import operation
from catalog.web.api.serializers import Body, Flag, ListOf, Text
from catalog.web.problems import Problem
from issn.access import CentreView
from issn.delivery import work_lists
from issn.numbers import life_cycle

_QUERY = ListQuery()
_MOST_AT_ONCE = 1_000
_LISTS = {
    "provisional": work_lists.provisional,
    "overdue": work_lists.overdue,
    "generated": work_lists.generated,
    "undelivered": work_lists.undelivered,
    "ready": work_lists.ready,
}


class WorkListEntrySerializer(HolderSerializer):
    medium = Text()
    status = Text()
    since = DateTimeField(allow_null=True)


class DeliverySerializer(Body):
    issns = ListOf(Text(), max_length=_MOST_AT_ONCE)
    ready = Flag(default=True)


class WorkList(CentreView):
    @extend_schema(parameters=[OpenApiParameter("name", one_of(_LISTS), "path")])
    @listing("work_list", "Read a work list", WorkListEntrySerializer, _QUERY, [404])
    def get(self, request: Request, name: str) -> Response:
        """The oldest serial comes first. `since` is set in the lists of provisional ISSNs."""
        if name not in _LISTS:
            raise Problem(404, gettext("The work lists are: %(names)s.") % {"names": ", ".join(_LISTS)})
        _QUERY.read(request)
        return page_response(request, _QUERY.page(request, _LISTS[name]()), WorkListEntrySerializer)


class Delivery(CentreView):
    @operation(
        "mark_for_delivery",
        "Mark ISSNs for the International Centre",
        {200: inline_serializer("Marked", {"issns": ListOf(Text()), "ready": Flag()})},
        [409, 422],
        body=DeliverySerializer,
    )
    def post(self, request: Request) -> Response:
        """All or none. With `ready` false, it takes the mark off."""
        body = bodies.read(request, DeliverySerializer)
        marked = life_cycle.mark_for_delivery(self.actor, body["issns"], ready=body["ready"])
        return Response({"issns": marked, "ready": body["ready"]})
