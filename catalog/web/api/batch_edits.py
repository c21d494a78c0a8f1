"""Batch edits: asking for a preview, reading it, and starting, stopping and undoing one."""

from typing import Any

from django.http import QueryDict
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext
from drf_spectacular.utils import OpenApiParameter, extend_schema_field, inline_serializer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import IntegerField, SerializerMethodField
from rest_framework.views import APIView

from catalog import store
from catalog.editing.batch_edits import control, reports, running
from catalog.editing.batch_edits.field_edits import FieldEdit, InvalidEditError, Operation
from catalog.models import BatchEdit, BatchItem
from catalog.review import queue
from catalog.search.results import Search
from catalog.web import parameters
from catalog.web.api import bodies
from catalog.web.api.lists import ListQuery, listing, page_response
from catalog.web.api.openapi import operation
from catalog.web.api.serializers import Body, Choice, Flag, Id, ListOf, ModelAnswer, Text
from catalog.web.problems import Problem
from catalog.web.search_filters import FILTERS, chosen_filters

_STATUSES = BatchItem.Status.values
_BATCHES = ListQuery(size=20, most=100, cursor="before")
_ITEMS = ListQuery([OpenApiParameter("status", enum=_STATUSES)])


class FieldEditSerializer(Body):
    field = Text(help_text="A PICA3 tag, with `$` and a code for a subfield, or a name such as `publisher`.")
    operation = Choice(Operation)
    value = Text(required=False)
    old = Text(required=False, help_text="What `replace` replaces.")
    keep_former = Flag(required=False, help_text="A change of publisher: the imprint so far goes to 4035.")
    former_years = Text(required=False)


class FixesSerializer(Body):
    rule = Text(required=False, help_text="Without it, every offered fix is applied.")


class BatchSearchSerializer(Body):
    q = Text()

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | {name: ListOf(Text(), required=False) for name in FILTERS}


class NewBatchEditSerializer(Body):
    serial_ids = ListOf(Id(), required=False, max_length=control.MOST_SERIALS)
    search = BatchSearchSerializer(required=False)
    edit = FieldEditSerializer(required=False)
    fixes = FixesSerializer(required=False)
    example = {
        "search": {"q": "vlg=Nordlicht"},
        "edit": {"field": "publisher", "operation": "set", "value": "Südwind", "keep_former": True},
    }


class BatchEditSerializer(ModelAnswer):
    summary = SerializerMethodField()
    counts = SerializerMethodField()
    remark = SerializerMethodField()

    class Meta:
        model = BatchEdit
        fields = ["id", "kind", "summary", "edit", "undoes", "actor", "created", "started", "state"]
        fields += ["counts", "remark"]

    def get_summary(self, batch: BatchEdit) -> str:
        return running.summary(batch).render(gettext)

    @extend_schema_field(inline_serializer("BatchCounts", {name: IntegerField() for name in _STATUSES}))
    def get_counts(self, batch: BatchEdit) -> dict[str, int]:
        counts = batch.counts()
        return {name: counts[name] for name in _STATUSES}

    def get_remark(self, batch: BatchEdit) -> str | None:
        return batch.remark.render(gettext) if batch.remark else None


class BatchItemSerializer(ModelAnswer):
    serial_id = Id()
    title = Text(source="serial.full_title")
    remark = SerializerMethodField()
    removed = SerializerMethodField()
    added = SerializerMethodField()

    class Meta:
        model = BatchItem
        fields = ["serial_id", "title", "status", "remark", "removed", "added"]

    def get_remark(self, item: BatchItem) -> str | None:
        return item.remark.render(gettext) if item.remark else None

    def get_removed(self, item: BatchItem) -> list[str]:
        return [line for added, line in reports.lines(item) if not added]

    def get_added(self, item: BatchItem) -> list[str]:
        return [line for added, line in reports.lines(item) if added]


def _fetch(batch_id: int) -> BatchEdit:
    batch = get_object_or_404(BatchEdit, pk=batch_id)
    control.halt_if_abandoned(batch)
    return batch


def _created(batch: BatchEdit) -> Response:
    headers = {"Location": reverse("api-batch", args=[batch.pk])}
    return Response(BatchEditSerializer(batch).data, 201, headers=headers)


def _require_one(body: dict[str, Any], first: str, second: str) -> None:
    if (first in body) == (second in body):
        detail = gettext("Give either “%(first)s” or “%(second)s”.") % {"first": first, "second": second}
        raise Problem(400, detail, member=first)


def _serial_ids(body: dict[str, Any], rule: str) -> list[int]:
    if rule and body.keys().isdisjoint(("serial_ids", "search")):
        serials = queue.serials(rule)
    else:
        _require_one(body, "serial_ids", "search")
        if "serial_ids" in body:
            return body["serial_ids"]
        filters = QueryDict(mutable=True)
        for name in FILTERS:
            filters.setlist(name, body["search"].get(name, []))
        serials = Search(body["search"]["q"], chosen_filters(filters)).serials
    return list(serials.order_by("pk").values_list("pk", flat=True)[: control.MOST_SERIALS + 1])


class _StaffView(APIView):
    needs = {"GET": "catalog.view_staff_data", "POST": "catalog.change_serial"}


class Batches(_StaffView):
    @listing("batches", "List batch edits", BatchEditSerializer, _BATCHES)
    def get(self, request: Request) -> Response:
        """For staff. The newest comes first."""
        _BATCHES.read(request)
        page = _BATCHES.page(request, BatchEdit.objects.all(), descending=True)
        return page_response(request, page, BatchEditSerializer)

    @operation(
        "preview_batch",
        "Preview a batch edit",
        {201: BatchEditSerializer},
        [404, 409, 422],
        body=NewBatchEditSerializer,
    )
    def post(self, request: Request) -> Response:
        """Give `serial_ids` or `search`, and `edit` or `fixes`. Nothing changes until it is started."""
        body, actor = bodies.read(request, NewBatchEditSerializer), store.Actor.of(request.user)
        _require_one(body, "edit", "fixes")
        if "fixes" in body:
            if (rule := body["fixes"].get("rule", "")) and rule not in queue.reviewed_rules():
                raise Problem(422, gettext("There is no such rule."), member="fixes.rule")
            return _created(control.preview_fixes(actor, _serial_ids(body, rule), rule))
        try:
            edit = FieldEdit.checked(**body["edit"])
        except InvalidEditError as error:
            raise Problem(422, error.message.render(gettext), member=f"edit.{error.member}") from None
        return _created(control.preview_field_edit(actor, _serial_ids(body, ""), edit))


class OneBatch(_StaffView):
    @operation("batch", "Read a batch edit", BatchEditSerializer, [404])
    def get(self, request: Request, id: int) -> Response:
        """While it is `previewing` or `applying`, `counts` shows the progress."""
        return Response(BatchEditSerializer(_fetch(id)).data)


class Items(_StaffView):
    @listing("batch_items", "List a batch edit's serials", BatchItemSerializer, _ITEMS, [404])
    def get(self, request: Request, id: int) -> Response:
        """Each with its change as PICA3 lines, or the reason why it is skipped."""
        status = parameters.choice(_ITEMS.read(request), "status", _STATUSES)
        items = reports.items(_fetch(id))
        page = _ITEMS.page(request, items.filter(status=status) if status else items)
        return page_response(request, page, BatchItemSerializer)


class Start(_StaffView):
    @operation("start_batch", "Apply a previewed batch edit", {202: BatchEditSerializer}, [404, 409])
    def post(self, request: Request, id: int) -> Response:
        """For the account that asked for the preview. It also lets a stopped one go on."""
        batch = control.start(store.Actor.of(request.user), _fetch(id).pk)
        return Response(BatchEditSerializer(batch).data, 202)


class Stop(_StaffView):
    @operation("stop_batch", "Stop a batch edit, or discard its preview", BatchEditSerializer, [404])
    def post(self, request: Request, id: int) -> Response:
        """What it has changed stays."""
        return Response(BatchEditSerializer(control.stop(store.Actor.of(request.user), _fetch(id).pk)).data)


class Undo(_StaffView):
    @operation("undo_batch", "Preview the undo of a batch edit", {201: BatchEditSerializer}, [404, 409])
    def post(self, request: Request, id: int) -> Response:
        """The answer is a new batch edit. Start it like any other."""
        return _created(control.preview_undo(store.Actor.of(request.user), _fetch(id).pk))
