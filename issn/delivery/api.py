"""The API for the centre's work lists, and for deliveries to the International Centre."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext
from drf_spectacular.utils import OpenApiParameter, extend_schema, inline_serializer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import DateTimeField, Serializer

from catalog.formats.json.shapes import TEXT, one_of
from catalog.formats.marc import marcxml
from catalog.record import record_type
from catalog.web.api import bodies
from catalog.web.api.documents import HolderSerializer
from catalog.web.api.lists import ListQuery, listing, page_response
from catalog.web.api.openapi import operation
from catalog.web.api.serializers import Body, Flag, Id, ListOf, ModelAnswer, Text, TextOrNull
from catalog.web.problems import Problem
from issn import models
from issn.access import CentreView
from issn.delivery import deliveries, due, elements, work_lists
from issn.evidence import reminders
from issn.evidence.serializers import FileSerializer, RemindedSerializer
from issn.models.deliveries import Reason
from issn.numbers import life_cycle

_QUERY = ListQuery()
_HISTORY = ListQuery([OpenApiParameter("issn")], deliveries.PAGE_SIZE, most=100, cursor="before")
_LISTS: dict[str, Callable[[], QuerySet]] = {
    "provisional": work_lists.provisional,
    "overdue": work_lists.overdue,
    "generated": work_lists.generated,
    "undelivered": work_lists.undelivered,
    "ready": work_lists.ready,
}


class ChangedLineSerializer(Serializer):
    added = Flag()
    line = Text()


class WorkListEntrySerializer(HolderSerializer):
    medium = Text()
    status = Text()
    since = DateTimeField(allow_null=True)
    files = FileSerializer(many=True, source="copies", required=False)
    reminded = RemindedSerializer(required=False)
    reason = Text(required=False)
    missing = ListOf(Text(), required=False)
    changes = ChangedLineSerializer(many=True, required=False)


class DeliveredIssnSerializer(Serializer):
    issn = Text()
    key_title = TextOrNull()
    reason = Text()
    serial_id = Id()


class PastDeliverySerializer(ModelAnswer):
    issns = DeliveredIssnSerializer(many=True)

    class Meta:
        model = models.Delivery
        fields = ("id", "at", "actor", "records", "issns")


def _due_entry(row: models.DueIssn) -> dict[str, Any]:
    serial = row.serial
    has_left = row.reason in (Reason.CANCELLED, Reason.MERGED, Reason.REMOVED)
    return {
        "issn": row.issn,
        "shown_key_title": row.key_title,
        "serial": serial,
        "medium": record_type.medium(serial.record),
        "status": row.reason if has_left else due.status(row.issn, serial.record),
        "reason": row.reason,
        "missing": [element.name for element in elements.missing(serial)],
        "changes": [{"added": added, "line": line} for added, line in due.changes(serial)],
    }


class DeliverySerializer(Body):
    issns = ListOf(Text(), max_length=deliveries.MOST_AT_ONCE)
    ready = Flag(default=True)


class WorkList(CentreView):
    @extend_schema(parameters=[OpenApiParameter("name", one_of(_LISTS), "path")])
    @listing("work_list", "Read a work list", WorkListEntrySerializer, _QUERY, [404])
    def get(self, request: Request, name: str) -> Response:
        """The oldest serial comes first. The lists of provisional ISSNs have `since`, `files`, `reminded`.

        The entries of `undelivered` have `reason`, `missing` and `changes`.
        """
        if name not in _LISTS:
            raise Problem(404, gettext("The work lists are: %(names)s.") % {"names": ", ".join(_LISTS)})
        _QUERY.read(request)
        page = _QUERY.page(request, _LISTS[name]())
        if name == "undelivered":
            page = replace(page, rows=[_due_entry(row) for row in page.rows])
        elif name in ("provisional", "overdue"):
            page = replace(page, rows=reminders.with_progress(page.rows))
        return page_response(request, page, WorkListEntrySerializer)


class Delivery(CentreView):
    @operation(
        "mark_for_delivery",
        "Deliver ISSNs to the International Centre",
        {
            200: inline_serializer(
                "Marked", {"issns": ListOf(Text()), "ready": Flag(), "delivery": Id(allow_null=True)}
            )
        },
        [409, 422],
        body=DeliverySerializer,
    )
    def post(self, request: Request) -> Response:
        """All or none. With `ready` false, it takes the mark off, and `delivery` is null."""
        body = bodies.read(request, DeliverySerializer)
        if body["ready"]:
            numbers, made = deliveries.deliver(self.actor, body["issns"])
        else:
            numbers, made = life_cycle.mark_for_delivery(self.actor, body["issns"], ready=False), None
        return Response({"issns": numbers, "ready": body["ready"], "delivery": made and made.pk})


class History(CentreView):
    @listing("deliveries", "List the deliveries", PastDeliverySerializer, _HISTORY)
    def get(self, request: Request) -> Response:
        """The newest comes first."""
        found = deliveries.history(_HISTORY.read(request).get("issn", ""))
        return page_response(request, _HISTORY.page(request, found, descending=True), PastDeliverySerializer)


class PastDelivery(CentreView):
    @operation("past_delivery", "Read a delivery", PastDeliverySerializer, [404])
    def get(self, request: Request, id: int) -> Response:
        return Response(PastDeliverySerializer(get_object_or_404(deliveries.history(), pk=id)).data)


class File(CentreView):
    @operation(
        "delivery_file", "Download a delivery's MARCXML", {(200, marcxml.FORMAT.media_type): TEXT}, [404]
    )
    def get(self, request: Request, id: int) -> HttpResponseBase:
        """The records as they were delivered."""
        return deliveries.file_response(get_object_or_404(models.Delivery, pk=id))
