"""The routes that use up a number: assigning one, and a major title change."""

from django.urls import reverse
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import (
    Serializer,
)

from catalog.record import titles
from catalog.record.authorised import authorisations
from catalog.web import parameters
from catalog.web.api import bodies
from catalog.web.api.documents import (
    HolderSerializer,
    etag,
    find_serial,
)
from catalog.web.api.openapi import IDEMPOTENCY_KEY, operation
from catalog.web.api.serializers import Flag, ListOf, Text, TextOrNull, Year
from issn.access import CentreView
from issn.numbers import assignment, blocks, key_titles, title_change
from issn.numbers.api.actions import KeyTitleBody, SerialAnswer, action, serial_response, version_seen
from issn.numbers.idempotency import Assignment
from issn.refusals import KeyTitleTakenError

_PREVIEW_PARAMETERS = ["key_title", "qualifier"]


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
        {200: PreviewSerializer},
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
            "key_title": key_title,
            "qualifier": qualifier,
            "holder": holder,
            "qualifiers": qualifiers,
        }
        return Response(PreviewSerializer(preview).data, headers=etag(serial))

    @action("assign_issn", "Assign an ISSN", {201: AssignedSerializer}, AssignSerializer, [IDEMPOTENCY_KEY])
    def post(self, request: Request, id: int) -> Response:
        """Gives the next free number. A serial with a valid ISSN needs `close_previous`, its last year."""
        version, key = version_seen(request, id), bodies.idempotency_key(request)
        body = bodies.read(request, AssignSerializer)
        return _created(assignment.assign(self.actor, id, **body, version=version, idempotency_key=key))


class TitleChange(CentreView):
    @action(
        "change_title",
        "Record a major title change",
        {201: AssignedSerializer},
        TitleChangeSerializer,
        [IDEMPOTENCY_KEY],
    )
    def post(self, request: Request, id: int) -> Response:
        """Creates the successor with its ISSN, closes the old validity, and links both ways."""
        version, key = version_seen(request, id), bodies.idempotency_key(request)
        body = bodies.read(request, TitleChangeSerializer)
        return _created(
            title_change.change_title(self.actor, id, **body, version=version, idempotency_key=key)
        )
