"""Editions and their ISSN-L. The centre links them, and anyone reads them."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from django.http import StreamingHttpResponse
from django.utils.translation import gettext
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from catalog import store
from catalog.editing.batch import fetch
from catalog.formats.json.shapes import ID, TEXT, list_of, object_of, or_null
from catalog.formats.tables.issn_l_table import FORMAT
from catalog.models import Serial
from catalog.record import description, record_type
from catalog.record.authorised import current_authorisation
from catalog.search.lookup import look_up
from catalog.search.results import Search
from catalog.transfer.exporting import export
from catalog.web import limits
from catalog.web.api.components import answer_of
from catalog.web.api.inputs import body_of
from catalog.web.api.openapi import operation
from catalog.web.problems import Problem
from issn.access import CentreView
from issn.numbers import issn_l
from issn.numbers.api.actions import action, version_seen
from issn.numbers.api.documents import serial_response, with_serial

_LINES_A_CHUNK = 500
_LINK = object_of({"serial_id": ID, "issn_l": or_null(TEXT)}, ["serial_id"])
_LINKED = with_serial(issn_l=or_null(TEXT))
_EDITION = answer_of(
    {"id": ID, "title": TEXT, "medium": TEXT, "issn": or_null(TEXT), "key_title": or_null(TEXT)}
)


def _linked(serial: Serial) -> Response:
    return serial_response(serial, issn_l=description.issn_l(serial.record) or None)


class Editions(CentreView):
    @action("link_editions", "Link two editions", {200: _LINKED}, _LINK)
    def post(self, request: Request, id: int) -> Response:
        """If their ISSN-Ls differ, `issn_l` must name one of the `choices` that the 409 lists."""
        version, body = version_seen(request, id), body_of(request, _LINK)
        with store.writing():
            fetch(id, version)
            issn_l.link_editions(self.actor, id, body["serial_id"], body.get("issn_l"))
            return _linked(fetch(id))

    @action("unlink_edition", "Unlink an edition", {200: _LINKED})
    def delete(self, request: Request, id: int) -> Response:
        """The other editions stay linked, and each side has an ISSN-L of its own."""
        issn_l.unlink_edition(self.actor, id, version_seen(request, id))
        return _linked(fetch(id))


def _edition(serial: Serial) -> dict[str, Any]:
    current = current_authorisation(serial.record)
    return {
        "id": serial.pk,
        "title": serial.title,
        "medium": record_type.medium(serial.record),
        "issn": description.main_issn(serial.record) or None,
        "key_title": (current and current.shown_key_title) or None,
    }


class IssnL(APIView):
    @operation(
        "issn_l",
        "List the editions of an ISSN-L",
        {200: answer_of({"issn_l": TEXT, "editions": list_of(_EDITION)})},
        [400, 404],
    )
    def get(self, request: Request, issn: str) -> Response:
        """The ISSN of any edition, or a cancelled ISSN-L, leads to the valid ISSN-L."""
        answer = look_up(issn)
        if answer["issn"] is None:
            detail = gettext("This is not an ISSN. An ISSN has eight characters, such as 1343-9006.")
            raise Problem(400, detail, suggestions=answer["suggestions"])
        for number in filter(None, (answer["issn"], answer["issn_l"])):
            if editions := issn_l.members(number):
                return Response({"issn_l": number, "editions": list(map(_edition, editions))})
        detail = gettext("No serial has the ISSN-L %(issn)s.") % {"issn": answer["issn"]}
        raise Problem(404, detail, suggestions=answer["suggestions"])


def _table() -> Iterator[bytes]:
    lines = export(Search("", {}), FORMAT.name, staff=False)
    while chunk := b"".join(islice(lines, _LINES_A_CHUNK)):
        yield chunk


class IssnLTable(APIView):
    @operation("issn_l_table", "Download the ISSN-L table", {(200, "text/tab-separated-values"): TEXT}, [429])
    def get(self, request: Request) -> StreamingHttpResponse:
        """A line for each ISSN with its ISSN-L, after a line of headings."""
        limits.claim(request, limits.FILES)
        return StreamingHttpResponse(
            _table() if request.method == "GET" else (),
            content_type=FORMAT.media_type,
            headers={"Content-Disposition": f'attachment; filename="issn-l.{FORMAT.extension}"'},
        )
