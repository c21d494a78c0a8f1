"""Editions and their ISSN-L. The centre links them, and anyone reads them."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from django.http import StreamingHttpResponse
from django.utils.translation import gettext
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer
from rest_framework.views import APIView

from catalog import store
from catalog.editing.batch import fetch
from catalog.formats.json.shapes import TEXT
from catalog.formats.tables.issn_l_table import FORMAT
from catalog.models import Serial
from catalog.record import description, record_type
from catalog.record.authorised import current_authorisation
from catalog.search.results import Search
from catalog.transfer.exporting import export
from catalog.web import limits
from catalog.web.api.lookup import MatchedSerialSerializer, look_up_or_refuse
from catalog.web.api.openapi import operation
from catalog.web.api.serializers import Body, Id, Text, TextOrNull
from catalog.web.problems import Problem
from issn.access import CentreView
from issn.numbers import issn_l
from issn.numbers.api.actions import SerialAnswer, action, serial_response

_LINES_A_CHUNK = 500


class LinkEditionSerializer(Body):
    serial_id = Id()
    issn_l = TextOrNull(required=False)


class LinkedSerializer(SerialAnswer):
    issn_l = TextOrNull()


class EditionSerializer(MatchedSerialSerializer):
    issn = TextOrNull()


class EditionsSerializer(Serializer):
    issn_l = Text()
    editions = EditionSerializer(many=True)


def _linked(serial: Serial) -> Response:
    return serial_response(serial, issn_l=description.issn_l(serial.record) or None)


class Editions(CentreView):
    @action("link_editions", "Link two editions", LinkedSerializer, LinkEditionSerializer)
    def post(self, id: int, version: int | None, serial_id: int, **given: Any) -> Response:
        """If their ISSN-Ls differ, `issn_l` must name one of the `choices` that the 409 lists."""
        with store.writing():
            fetch(id, version)
            issn_l.link_editions(self.actor, id, serial_id, given.get("issn_l"))
            return _linked(fetch(id))

    @action("unlink_edition", "Unlink an edition", LinkedSerializer)
    def delete(self, id: int, version: int | None) -> Response:
        """The other editions stay linked, and each side has an ISSN-L of its own."""
        issn_l.unlink_edition(self.actor, id, version)
        return _linked(fetch(id))


def _edition(serial: Serial) -> dict[str, Any]:
    current = current_authorisation(serial.record)
    return {
        "id": serial.pk,
        "title": serial.title,
        "full_title": serial.full_title,
        "medium": record_type.medium(serial.record),
        "issn": description.main_issn(serial.record) or None,
        "key_title": (current and current.shown_key_title) or None,
    }


class IssnL(APIView):
    @operation("issn_l", "List the editions of an ISSN-L", EditionsSerializer, [400, 404])
    def get(self, request: Request, issn: str) -> Response:
        """The ISSN of any edition, or a cancelled ISSN-L, leads to the valid ISSN-L."""
        answer = look_up_or_refuse(issn)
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
