"""What the centre's actions on a serial share: their description, If-Match, and their answer."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import (
    Serializer,
)

from catalog.models import Serial
from catalog.web.api.documents import (
    SerialSerializer,
    etag,
    find_serial,
    names_version,
    serial_documents,
)
from catalog.web.api.openapi import operation
from catalog.web.api.serializers import (
    Body,
    TextOrNull,
)

_View = TypeVar("_View", bound=Callable[..., Any])

_IF_MATCH = OpenApiParameter("If-Match", location="header", description="The serial's ETag, if it matters.")
_NO_VERSION = 0


class KeyTitleBody(Body):
    key_title = TextOrNull(required=False)
    qualifier = TextOrNull(required=False)


class SerialAnswer(Serializer):
    # Describes ``serial_response``. A subclass adds the members that an action gives it.
    serial = SerialSerializer()


def action(
    name: str,
    summary: str,
    answers: Mapping[int, type[Serializer]],
    body: type[Body] | None = None,
    parameters: Sequence[OpenApiParameter] = (),
) -> Callable[[_View], _View]:
    refusals = [404, 409, 410, 412, 422]
    return operation(name, summary, answers, refusals, body=body, parameters=[_IF_MATCH, *parameters])


def version_seen(request: Request, serial_id: int) -> int | None:
    """What ``If-Match`` asks for. The operation judges it, because a retry's version is rightly stale."""
    serial = find_serial(serial_id)
    header = request.headers.get("If-Match", "").strip()
    if header in ("", "*"):
        return None
    return serial.version if names_version(header, serial) else _NO_VERSION


def serial_response(serial: Serial, status: int = 200, **members: object) -> Response:
    [document] = serial_documents([serial], staff=True)
    return Response(members | {"serial": document}, status, headers=etag(serial))
