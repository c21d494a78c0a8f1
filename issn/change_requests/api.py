"""The routes for change requests. Anyone who may read the register may send one."""

from typing import Any

from django.conf import settings
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import DictField, Serializer, SerializerMethodField
from rest_framework.views import APIView

from catalog import store
from catalog.formats.pica.pica3.records import changed_lines
from catalog.models import Serial
from catalog.web import parameters
from catalog.web.api import bodies
from catalog.web.api.lists import ListQuery, listing, page_response
from catalog.web.api.openapi import operation
from catalog.web.api.serializers import Body, Choice, Flag, Id, ListOf, ModelAnswer, Text, Year
from catalog.web.problems import Problem
from issn.access import CentreView
from issn.applications.duplicates import owners_of
from issn.change_requests import edits, handling
from issn.change_requests.forms import AcceptForm, DeclineForm, IssnReportForm
from issn.letters import confirmable_issns
from issn.models.change_requests import ChangeRequest
from issn.public_forms import RateLimitError
from issn.refusals import require_centre

_STATES = ChangeRequest.State.values
_LIST = ListQuery([OpenApiParameter("state", enum=_STATES, default="open")])


class NewChangeRequestSerializer(Body):
    form = IssnReportForm
    kind = Choice(ChangeRequest.Kind.values)
    year = Year(required=False, allow_null=True)


class ChangeReceiptSerializer(ModelAnswer):
    kind = Text()
    state = Text()

    class Meta:
        model = ChangeRequest
        fields = ["id", "issn", "kind", "state", "created"]


class PreparedChangeSerializer(Serializer):
    serial_id = Id(allow_null=True, help_text="Null for a record that is yet to be made.")
    removed = ListOf(Text(), help_text="PICA3 lines.")
    added = ListOf(Text())


class ChangeRequestSerializer(ChangeReceiptSerializer):
    serial_id = Id(source="holder.pk")
    title = Text(source="holder.full_title")
    erased = SerializerMethodField()
    proposal = DictField(required=False, help_text="A body for accepting it. It may have gaps.")
    changes = PreparedChangeSerializer(many=True, required=False, help_text="Only after a dry run.")

    class Meta(ChangeReceiptSerializer.Meta):
        fields = [
            *ChangeReceiptSerializer.Meta.fields,
            *ChangeRequest.PERSONAL_FIELDS,
            *("serial_id", "title", "year", "from_publisher", "language", "decided", "decided_by"),
            *("new_issns", "erased", "proposal", "changes"),
        ]

    def get_erased(self, change_request: ChangeRequest) -> bool:
        return change_request.erased is not None


class SeenSerialSerializer(Body):
    id = Id()
    version = Id()
    qualifier = Text(required=False, help_text="Of the new key title, in a major title change.")


class AcceptanceSerializer(Body):
    optional = True
    serials = ListOf(SeenSerialSerializer(), max_length=50, required=False)
    title = Text(required=False)
    major = Flag(required=False)
    publisher = Text(required=False)
    place = Text(required=False)
    url = Text(required=False)
    old_url = Text(required=False)
    year = Year(required=False, allow_null=True)
    last_year = Year(required=False, allow_null=True)
    remark = Text(required=False)
    dry_run = Flag(required=False)


class DeclineSerializer(Body):
    form = DeclineForm


def _find(id: int) -> ChangeRequest:
    return get_object_or_404(handling.with_serials(), pk=id)


def _answer(change_request: ChangeRequest, **more: object) -> Response:
    return Response({**ChangeRequestSerializer(change_request).data, **more})


def _serial_with(number: str) -> Serial:
    """Of several serials with one number, that for which the centre has authorised it."""
    if entry := confirmable_issns.find(number):
        return entry.serial
    if owners := owners_of(number):
        return owners[0]
    message = gettext("No serial in this register has this ISSN.")
    raise Problem(422, message, member="issn", errors=[{"member": "issn", "message": message}])


class ChangeRequests(APIView):
    needs = {"GET": CentreView.needs["GET"], "POST": "catalog.view_serial"}

    def check_permissions(self, request: Request) -> None:
        # In a closed register, the answer would tell a stranger which ISSNs it holds.
        if request.method != "POST" or request.auth or not settings.KEYTITLE_PUBLIC_READING:
            super().check_permissions(request)

    @listing("change_requests", "List change requests", ChangeRequestSerializer, _LIST)
    def get(self, request: Request) -> Response:
        """For the centre. Open ones come oldest first, decided ones newest first."""
        require_centre(store.Actor.of(request.user))
        state = parameters.choice(_LIST.read(request), "state", _STATES) or ChangeRequest.State.OPEN
        rows = handling.with_serials().filter(state=state)
        page = _LIST.page(request, rows, descending=state != ChangeRequest.State.OPEN)
        return page_response(request, page, ChangeRequestSerializer)

    @operation(
        "report_change",
        "Report a change to a serial",
        {201: ChangeReceiptSerializer},
        [422, 429],
        body=NewChangeRequestSerializer,
    )
    def post(self, request: Request) -> Response:
        """Needs an account only if reading does. The same body within an hour gives the same request."""
        data = bodies.cleaned(IssnReportForm(bodies.read(request, NewChangeRequestSerializer, plain=True)))
        try:
            change_request = handling.submit(request._request, _serial_with(data["issn"]), data)
        except RateLimitError as refusal:
            headers = {"Retry-After": str(refusal.seconds)}
            raise Problem(429, refusal.message.render(gettext), headers=headers) from None
        return Response(ChangeReceiptSerializer(change_request).data, 201)


def _proposal(change_request: ChangeRequest) -> dict[str, Any]:
    form = AcceptForm(change_request)
    proposal = {name: value for name, value in form.initial.items() if name in form.base_fields}
    if "serials" in proposal:
        proposal["serials"] = [
            {"id": pk}
            | {
                name: form.initial[key]
                for name in ("version", "qualifier")
                if (key := f"{name}_{pk}") in form.initial
            }
            for pk in proposal["serials"]
        ]
    return proposal


class OneChangeRequest(CentreView):
    @operation("change_request", "Read a change request", ChangeRequestSerializer, [404])
    def get(self, request: Request, id: int) -> Response:
        """For the centre. Until it is decided, it has a `proposal`."""
        change_request = _find(id)
        if change_request.is_open and not change_request.holder.deleted:
            return _answer(change_request, proposal=_proposal(change_request))
        return _answer(change_request)


def _accept_form(change_request: ChangeRequest, body: dict[str, Any]) -> AcceptForm:
    proposed = AcceptForm(change_request)
    if unknown := sorted(body.keys() - proposed.fields.keys()):
        raise Problem(400, gettext("This kind of change request has no such member."), member=unknown[0])
    seen = body.pop("serials", [])
    of_serials = {f"{name}_{one['id']}": value for one in seen for name, value in one.items()}
    chosen = {"serials": [one["id"] for one in seen]}
    return AcceptForm(change_request, {**proposed.initial, **body, **of_serials, **chosen})


def _change(step: edits.Step) -> dict[str, object]:
    lines = changed_lines(step.before, step.after)
    return {
        "serial_id": step.serial.pk if step.serial else None,
        "removed": [line for added, line in lines if not added],
        "added": [line for added, line in lines if added],
    }


class Accept(CentreView):
    @operation(
        "accept_change_request",
        "Accept a change request",
        ChangeRequestSerializer,
        [404, 409, 412, 422],
        body=AcceptanceSerializer,
    )
    def post(self, request: Request, id: int) -> Response:
        """Send the `proposal`, adjusted as needed. With `dry_run`, it only gives the `changes`."""
        change_request, body = _find(id), bodies.read(request, AcceptanceSerializer)
        if not change_request.is_open:
            raise handling.AlreadyDecidedError
        dry_run = body.pop("dry_run", False)
        form = _accept_form(change_request, body)
        remark = bodies.cleaned(form)["remark"]
        if dry_run:
            return _answer(change_request, changes=list(map(_change, edits.steps(form.edit()))))
        handling.accept(self.actor, id, form.edit(), remark)
        return _answer(_find(id))


class Decline(CentreView):
    @operation(
        "decline_change_request",
        "Decline a change request",
        ChangeRequestSerializer,
        [404, 409, 422],
        body=DeclineSerializer,
    )
    def post(self, request: Request, id: int) -> Response:
        change_request = _find(id)
        reason = bodies.cleaned(DeclineForm(bodies.read(request, DeclineSerializer)))["reason"]
        handling.decline(self.actor, change_request.pk, reason)
        return _answer(_find(id))


class Sender(CentreView):
    @operation("erase_sender", "Erase the sender of a change request", {204: None}, [404])
    def delete(self, request: Request, id: int) -> Response:
        """Also erases its texts and its letter."""
        handling.erase_sender(_find(id).pk)
        return Response(status=204)
