"""The routes that use up a number: assigning one, and a major title change."""

from django.urls import reverse
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.response import Response

from catalog.formats.json.shapes import FLAG, TEXT, YEAR, Shape, list_of, object_of, or_null
from catalog.record import titles
from catalog.record.authorised import authorisations
from catalog.web.api import inputs
from catalog.web.api.components import answer_of, ref
from catalog.web.api.documents import find_serial
from catalog.web.api.inputs import body_of
from catalog.web.api.openapi import IDEMPOTENCY_KEY, operation
from catalog.web.api.versions import etag
from issn.access import CentreView
from issn.numbers import assignment, blocks, key_titles, title_change
from issn.numbers.api.actions import KEY_TITLE, action, version_seen
from issn.numbers.api.documents import holder_document, serial_response, with_serial
from issn.numbers.idempotency import Assignment
from issn.refusals import KeyTitleTakenError

_ASSIGN: Shape = object_of(KEY_TITLE | {"provisional": FLAG, "close_previous": or_null(YEAR)}) | {
    "default": {}
}
_CHANGE = object_of(
    {"title": TEXT, "year": YEAR, "last_year": or_null(YEAR), **KEY_TITLE, "provisional": FLAG},
    ["title", "year"],
)
_ASSIGNED = with_serial(issn=TEXT, **KEY_TITLE, issn_l=or_null(TEXT), repeated=FLAG)
_PREVIEW = answer_of(
    {
        "next_issn": or_null(TEXT),
        "valid_issn": or_null(TEXT),
        **KEY_TITLE,
        "holder": {"oneOf": [ref("Holder"), {"type": "null"}]},
        "qualifiers": list_of(TEXT),
    }
)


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
        {200: _PREVIEW},
        [400, 404, 410],
        parameters=[OpenApiParameter(name) for name in KEY_TITLE],
        writes=True,
    )
    def get(self, request: Request, id: int) -> Response:
        """Reserves nothing. `holder` has the key title already; any of `qualifiers` would make it unique."""
        given = inputs.parameters(request, KEY_TITLE)
        serial = find_serial(id)
        key_title = given.get("key_title", "").strip() or key_titles.propose(serial.record)
        qualifier, holder, qualifiers = given.get("qualifier", ""), None, []
        try:
            key_title, qualifier = key_titles.settle(serial.record, key_title, qualifier)
        except KeyTitleTakenError as taken:
            holder, qualifiers = holder_document(taken.holder), list(taken.qualifiers)
        return Response(
            {
                "next_issn": blocks.next_number(),
                "valid_issn": next((one.issn for one in authorisations(serial.record) if one.is_open), None),
                "key_title": key_title,
                "qualifier": qualifier or None,
                "holder": holder,
                "qualifiers": qualifiers,
            },
            headers=etag(serial),
        )

    @action("assign_issn", "Assign an ISSN", {201: _ASSIGNED}, _ASSIGN, [IDEMPOTENCY_KEY])
    def post(self, request: Request, id: int) -> Response:
        """Gives the next free number. A serial with a valid ISSN needs `close_previous`, its last year."""
        version, key = version_seen(request, id), inputs.idempotency_key(request)
        body = body_of(request, _ASSIGN)
        return _created(assignment.assign(self.actor, id, **body, version=version, idempotency_key=key))


class TitleChange(CentreView):
    @action("change_title", "Record a major title change", {201: _ASSIGNED}, _CHANGE, [IDEMPOTENCY_KEY])
    def post(self, request: Request, id: int) -> Response:
        """Creates the successor with its ISSN, closes the old validity, and links both ways."""
        version, key = version_seen(request, id), inputs.idempotency_key(request)
        body = body_of(request, _CHANGE)
        return _created(
            title_change.change_title(self.actor, id, **body, version=version, idempotency_key=key)
        )
