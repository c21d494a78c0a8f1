"""The centre's actions on a serial's ISSN: from assigning it to cancelling it."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.urls import reverse
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer

from catalog.models import Serial
from catalog.record import titles
from catalog.record.authorised import authorisations
from catalog.web import parameters
from catalog.web.api import bodies
from catalog.web.api.documents import (
    HolderSerializer,
    SerialSerializer,
    etag,
    find_serial,
    names_version,
    serial_documents,
)
from catalog.web.api.openapi import IDEMPOTENCY_KEY, operation
from catalog.web.api.serializers import Body, Choice, Flag, ListOf, Text, TextOrNull, Year
from issn.access import CentreView
from issn.numbers import assignment, blocks, cancellation, key_titles, life_cycle, title_change
from issn.numbers.idempotency import Assignment
from issn.refusals import KeyTitleTakenError

_IF_MATCH = OpenApiParameter("If-Match", location="header", description="The serial's ETag, if it matters.")
_NO_VERSION = 0
_PREVIEW_PARAMETERS = ["key_title", "qualifier"]


class KeyTitleBody(Body):
    key_title = TextOrNull(required=False)
    qualifier = TextOrNull(required=False)


class SerialAnswer(Serializer):
    # Describes ``serial_response``. A subclass adds the members that an action gives it.
    serial = SerialSerializer()


def action(
    name: str,
    summary: str,
    answer: type[Serializer],
    body: type[Body] | None = None,
    *,
    assigns: bool = False,
) -> Callable[[Callable[..., Response]], Callable[..., Response]]:
    """Describes a view's method, and reads its keywords from the request.

    They are ``version``, the body's members and, if it ``assigns`` a number, ``idempotency_key``.
    """
    answers = {201 if assigns else 200: answer}
    headers = [_IF_MATCH, IDEMPOTENCY_KEY] if assigns else [_IF_MATCH]

    def decorate(method: Callable[..., Response]) -> Callable[..., Response]:
        @operation(name, summary, answers, [404, 409, 410, 412, 422], body=body, parameters=headers)
        @wraps(method)
        def handle(view: CentreView, request: Request, id: int) -> Response:
            given: dict[str, Any] = {"version": _version_seen(request, id)}
            if assigns:
                given["idempotency_key"] = bodies.idempotency_key(request)
            return method(view, id, **given, **(bodies.read(request, body, plain=True) if body else {}))

        return handle

    return decorate


def _version_seen(request: Request, serial_id: int) -> int | None:
    """What ``If-Match`` asks for. The operation judges it, because a retry's version is rightly stale."""
    serial = find_serial(serial_id)
    header = request.headers.get("If-Match", "").strip()
    if header in ("", "*"):
        return None
    return serial.version if names_version(header, serial) else _NO_VERSION


def serial_response(serial: Serial, status: int = 200, **members: object) -> Response:
    [document] = serial_documents([serial], staff=True)
    return Response(members | {"serial": document}, status, headers=etag(serial))


class AssignSerializer(KeyTitleBody):
    optional = True
    provisional = Flag(required=False)
    close_previous = Year(required=False, allow_null=True)


class TitleChangeSerializer(KeyTitleBody):
    title = Text()
    year = Year()
    last_year = Year(required=False, allow_null=True)
    provisional = Flag(required=False)


class AssignedSerializer(SerialAnswer):
    issn = Text()
    key_title = TextOrNull()
    qualifier = TextOrNull()
    issn_l = TextOrNull()
    repeated = Flag()


class PreviewSerializer(Serializer):
    next_issn = TextOrNull()
    valid_issn = TextOrNull()
    key_title = Text(allow_null=True)
    qualifier = TextOrNull()
    holder = HolderSerializer(allow_null=True)
    qualifiers = ListOf(Text())


def _created(done: Assignment) -> Response:
    # By the time of a retry, the number may have been cancelled or removed.
    entry = next((one for one in authorisations(done.serial.record) if one.issn == done.issn), None)
    response = serial_response(
        done.serial,
        201,
        issn=done.issn,
        key_title=titles.shown(entry.key_title) if entry else None,
        qualifier=(entry and entry.qualifier) or None,
        issn_l=(entry and entry.issn_l) or None,
        repeated=done.repeated,
    )
    response["Location"] = reverse("api-serial", args=[done.serial.pk])
    return response


class AssignIssn(CentreView):
    @operation(
        "preview_assignment",
        "Preview an assignment",
        PreviewSerializer,
        [400, 404, 410],
        parameters=[OpenApiParameter(name) for name in _PREVIEW_PARAMETERS],
    )
    def get(self, request: Request, id: int) -> Response:
        """Reserves nothing. `holder` has the key title already; any of `qualifiers` would make it unique."""
        given = parameters.only_known(request.GET, _PREVIEW_PARAMETERS)
        serial = find_serial(id)
        key_title = given.get("key_title", "").strip() or key_titles.propose(serial.record)
        qualifier, holder, qualifiers = given.get("qualifier", ""), None, []
        try:
            key_title, qualifier = key_titles.choose(serial.record, key_title, qualifier)
        except KeyTitleTakenError as taken:
            holder, qualifiers = taken.holder, list(taken.qualifiers)
        preview = {
            "next_issn": blocks.next_number(),
            "valid_issn": next((one.issn for one in authorisations(serial.record) if one.is_open), None),
            "key_title": titles.to_typed(key_title) if holder is None else key_title,
            "qualifier": qualifier,
            "holder": holder,
            "qualifiers": qualifiers,
        }
        return Response(PreviewSerializer(preview).data, headers=etag(serial))

    @action("assign_issn", "Assign an ISSN", AssignedSerializer, AssignSerializer, assigns=True)
    def post(self, id: int, **given: Any) -> Response:
        """Gives the next free number. A serial with a valid ISSN needs `close_previous`, its last year."""
        return _created(assignment.assign(self.actor, id, **given))


class TitleChange(CentreView):
    @action(
        "change_title", "Record a major title change", AssignedSerializer, TitleChangeSerializer, assigns=True
    )
    def post(self, id: int, **given: Any) -> Response:
        """Creates the successor with its ISSN, closes the old validity, and links both ways."""
        return _created(title_change.change_title(self.actor, id, **given))


class IssnStatusSerializer(Body):
    status = Choice(life_cycle.STATUSES)


class CancelSerializer(Body):
    issn = Text()
    reason = Text()
    replacement = TextOrNull(required=False)


class CancelledSerializer(SerialAnswer):
    issn = Text()
    replaced_by = TextOrNull()


class AuthoriseSerializer(KeyTitleBody):
    issn = Text()


class RemoveSerializer(Body):
    issn = Text()


class Status(CentreView):
    @action("set_status", "Set an ISSN's status", SerialAnswer, IssnStatusSerializer)
    def post(self, id: int, **given: Any) -> Response:
        """Provisional until a copy is seen, then confirmed; suppressed if the serial never appears."""
        return serial_response(life_cycle.set_status(self.actor, id, **given))


class Cancel(CentreView):
    @action("cancel_issn", "Cancel an ISSN", CancelledSerializer, CancelSerializer)
    def post(self, id: int, issn: str, replacement: str | None = None, **given: Any) -> Response:
        """`replacement` is an authorised ISSN of this register, or `/n/` for the next free number."""
        done = cancellation.cancel(self.actor, id, issn, replacement=replacement or "", **given)
        serial = find_serial(id, deleted=True)
        return serial_response(serial, issn=done.issn, replaced_by=done.replacement or None)


class Authorise(CentreView):
    @action("authorise_issn", "Authorise a generated ISSN", SerialAnswer, AuthoriseSerializer)
    def post(self, id: int, issn: str, **given: Any) -> Response:
        """Gives a machine-generated field 2005 its key title and ISSN-L."""
        return serial_response(life_cycle.authorise(self.actor, id, issn, **given))


class RemoveGenerated(CentreView):
    @action("remove_generated_issn", "Remove a generated ISSN", SerialAnswer, RemoveSerializer)
    def post(self, id: int, issn: str, **given: Any) -> Response:
        """An authorised ISSN is cancelled instead."""
        return serial_response(life_cycle.remove_generated(self.actor, id, issn, **given))
