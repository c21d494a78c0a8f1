"""Describing routes in OpenAPI."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from http import HTTPStatus
from typing import Any, TypeVar

from drf_spectacular.authentication import SessionScheme
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse, extend_schema

from catalog.formats.json.shapes import ID, TEXT, Shape
from catalog.web import problems
from catalog.web.api import inputs
from catalog.web.api.components import SCHEMAS, ref

_View = TypeVar("_View", bound=Callable[..., Any])
#: By status, or by status and media type. None is an answer with no body.
_Answers = Mapping[Any, Shape | None]

RECORD_BODY = {inputs.JSON: ref("SerialInput"), inputs.TEXT: TEXT | {"examples": ["0500 Abvz\n4000 Title"]}}

IDEMPOTENCY_KEY = OpenApiParameter(
    "Idempotency-Key", location="header", description="A retry with the same key uses no further ISSN."
)
_IF_MATCH = OpenApiParameter("If-Match", location="header", required=True, description="The serial's ETag.")


class _BearerScheme(OpenApiAuthenticationExtension):
    target_class = "catalog.web.api.access.BearerAuthentication"
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class _SessionScheme(SessionScheme):
    target_class = "catalog.web.api.access.SessionAuthentication"


def operation(
    name: str,
    summary: str,
    answers: _Answers,
    refusals: Iterable[int],
    *,
    body: dict[str, Shape] | None = None,
    parameters: Sequence[OpenApiParameter] = (),
    writes: bool = False,
) -> Callable[[_View], _View]:
    """``refusals`` are the statuses of problem documents, besides those that access and any body bring."""
    statuses = sorted({*refusals, 401, 403, *((400, 411, 413, 415) if body else ())})
    bodies = {**answers, **{(status, problems.MEDIA_TYPE): ref("Problem") for status in statuses}}
    responses = {
        key: OpenApiResponse(shape, HTTPStatus(key if isinstance(key, int) else key[0]).phrase)
        for key, shape in bodies.items()
    }
    security: list[Any] = [{"token": []}, {"cookieAuth": []}, *([] if writes else [{}])]
    return extend_schema(name, parameters, request=body, responses=responses, summary=summary, auth=security)


def change(
    name: str, summary: str, answers: _Answers | None = None, *, body: dict[str, Shape] | None = None
) -> Callable[[_View], _View]:
    """A write to an existing serial."""
    return operation(
        name,
        summary,
        answers or {200: ref("SavedSerial")},
        [404, 409, 410, 412, 422, 428],
        body=body,
        parameters=[_IF_MATCH],
        writes=True,
    )


def paging(cursor: str, size: int, most: int) -> list[OpenApiParameter]:
    return [
        OpenApiParameter("limit", ID | {"maximum": most}, default=size),
        OpenApiParameter(cursor, ID, description="Set by `next`."),
    ]


def add_schemas(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    """drf-spectacular calls this with the finished description."""
    result["components"]["schemas"] = result["components"].get("schemas", {}) | SCHEMAS
    for path in result["paths"].values():
        for described in path.values():
            if body := described.get("requestBody"):
                body["required"] = all("default" not in one["schema"] for one in body["content"].values())
    return result
