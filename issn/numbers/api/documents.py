"""What the centre's answers have in common, each document beside its shape."""

from typing import Any

from rest_framework.response import Response

from catalog.formats.json.shapes import TEXT, Shape, list_of, or_null
from catalog.models import AuthorisedIssn, Serial
from catalog.web.api.components import answer_of, ref
from catalog.web.api.documents import serial_documents
from catalog.web.api.versions import etag

TIME = TEXT | {"format": "date-time"}


def page_of(entry: Shape) -> Shape:
    return answer_of({"results": list_of(entry), "next": or_null(TEXT)})


def with_serial(**members: Shape) -> Shape:
    return answer_of(members | {"serial": ref("Serial")})


def serial_response(serial: Serial, status: int = 200, **members: object) -> Response:
    [document] = serial_documents([serial], staff=True)
    return Response(members | {"serial": document}, status, headers=etag(serial))


def holder_document(row: AuthorisedIssn) -> dict[str, Any]:
    return {
        "issn": row.issn,
        "key_title": row.shown_key_title or None,
        "serial": {"id": row.serial_id, "title": row.serial.title},
    }
