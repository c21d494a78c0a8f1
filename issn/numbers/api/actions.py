"""What the centre's actions on a serial share: how they are described, and how they read a request."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request

from catalog.formats.json.shapes import TEXT, Shape, or_null
from catalog.web.api import inputs, versions
from catalog.web.api.documents import find_serial
from catalog.web.api.openapi import operation

_View = TypeVar("_View", bound=Callable[..., Any])

KEY_TITLE = {"key_title": or_null(TEXT), "qualifier": or_null(TEXT)}

_IF_MATCH = OpenApiParameter("If-Match", location="header", description="The serial's ETag, if it matters.")
_NO_VERSION = 0


def action(
    name: str,
    summary: str,
    answers: Mapping[int, Shape],
    body: Shape | None = None,
    parameters: Sequence[OpenApiParameter] = (),
) -> Callable[[_View], _View]:
    return operation(
        name,
        summary,
        answers,
        [404, 409, 410, 412, 422],
        body={inputs.JSON: body} if body else None,
        parameters=[_IF_MATCH, *parameters],
        writes=True,
    )


def version_seen(request: Request, serial_id: int) -> int | None:
    """What ``If-Match`` asks for. The operation judges it, because a retry's version is rightly stale."""
    serial = find_serial(serial_id)
    header = request.headers.get("If-Match", "").strip()
    if header in ("", "*"):
        return None
    return serial.version if versions.names_version(header, serial) else _NO_VERSION
