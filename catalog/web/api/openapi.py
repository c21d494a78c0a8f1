"""Describing routes in OpenAPI. drf-spectacular derives the bodies from their serializers."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from http import HTTPStatus
from typing import Any, TypeVar

from django.conf import settings
from drf_spectacular import openapi
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse, extend_schema
from rest_framework.serializers import IntegerField, Serializer

from catalog.formats.json.document import MEMBERS, SHAPE
from catalog.formats.json.shapes import ID, TEXT, Shape, list_of
from catalog.web import problems
from catalog.web.api import bodies
from catalog.web.api.documents import (
    FindingSerializer,
    HolderSerializer,
    SavedSerialSerializer,
    SerialSerializer,
)
from catalog.web.api.serializers import Body, Id, ListOf, Text

_View = TypeVar("_View", bound=Callable[..., Any])
#: A serializer or a JSON Schema, by status or by status and media type. None is an answer with no body.
#: A serializer by itself is the answer with 200.
_Answers = Mapping[Any, Any] | type[Serializer]
#: The serializer of a JSON body, or a JSON Schema for each media type.
_Body = type[Body] | dict[str, Shape] | None

SERIAL_INPUT: Shape = {"$ref": "#/components/schemas/SerialInput"}
RECORD_BODY = {bodies.JSON: SERIAL_INPUT, bodies.TEXT: TEXT | {"examples": ["0500 Abvz\n4000 Title"]}}
IDEMPOTENCY_KEY = OpenApiParameter(
    "Idempotency-Key", location="header", description="A retry with the same key uses no further ISSN."
)
_IF_MATCH = OpenApiParameter("If-Match", location="header", required=True, description="The serial's ETag.")


class ProblemSerializer(Serializer):
    type = Text()
    title = Text()
    status = IntegerField()
    detail = Text()
    findings = FindingSerializer(many=True, required=False)
    member = Text(required=False)
    parameter = Text(required=False)
    suggestions = ListOf(Text(), required=False)
    version = Id(required=False)
    merged_into = Id(required=False, allow_null=True)
    holder = HolderSerializer(required=False)
    qualifiers = ListOf(Text(), required=False)
    choices = ListOf(Text(), required=False)


def operation(
    name: str,
    summary: str,
    answers: _Answers,
    refusals: Iterable[int] = (),
    *,
    body: _Body = None,
    parameters: Sequence[OpenApiParameter] = (),
) -> Callable[[_View], _View]:
    """Describes a view's method.

    ``refusals`` are the statuses of problem documents, besides those that access and any body bring.
    """
    answers = answers if isinstance(answers, Mapping) else {200: answers}
    statuses = sorted({*refusals, 401, 403, *((400, 411, 413, 415) if body else ())})
    by_status = {**answers, **{(status, problems.MEDIA_TYPE): ProblemSerializer for status in statuses}}
    responses = {
        key: OpenApiResponse(shape, HTTPStatus(key if isinstance(key, int) else key[0]).phrase)
        for key, shape in by_status.items()
    }
    request: Any = {bodies.JSON: body} if isinstance(body, type) else body
    return extend_schema(name, parameters, request=request, responses=responses, summary=summary)


def change(
    name: str, summary: str, answers: _Answers = SavedSerialSerializer, *, body: _Body = None
) -> Callable[[_View], _View]:
    """A write to an existing serial."""
    refusals = [404, 409, 410, 412, 422, 428]
    return operation(name, summary, answers, refusals, body=body, parameters=[_IF_MATCH])


def _answer_shape(members: dict[str, Shape], optional: str) -> Shape:
    """Later versions may add members to an answer, so it is not closed."""
    return {"type": "object", "properties": members, "required": [one for one in members if one != optional]}


def _serial_shape() -> Shape:
    """The serial document as it is answered: an entry of a list is an object with all its members."""
    members = {"id": ID, "version": ID}
    for name, member in MEMBERS.items():
        entry = member.shape.get("items", {}).get("properties")
        members[name] = list_of(_answer_shape(entry, optional="serial_id")) if entry else member.shape
    return _answer_shape(members | {"fields": SHAPE["properties"]["fields"]}, optional="staff_remarks")


class AutoSchema(openapi.AutoSchema):
    """Adds what drf-spectacular cannot see: who needs an account, strict bodies, and the serial document."""

    def get_auth(self) -> list[Any]:
        public = self.method not in getattr(self.view, "needs", {})
        return [{"token": []}, {"cookieAuth": []}, *([{}] if public else [])]

    def _map_basic_serializer(self, serializer: Any, direction: Any) -> Shape:
        if type(serializer) is SerialSerializer:
            return _serial_shape()
        shape = super()._map_basic_serializer(serializer, direction)
        if isinstance(serializer, SerialSerializer):
            return {"allOf": [self.resolve_serializer(SerialSerializer, direction).ref, shape]}
        if isinstance(serializer, Body):
            shape["additionalProperties"] = False
            if serializer.example:
                shape["examples"] = [serializer.example]
        return shape

    def _get_request_for_media_type(self, serializer: Any, direction: Any = "request") -> tuple[Any, bool]:
        shape, _required = super()._get_request_for_media_type(serializer, direction)
        return shape, not getattr(serializer, "optional", False)


def add_components(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    """drf-spectacular calls this with the finished description."""
    example = {"title": "Asia-Pacific review", "issns": ["1343-9006"]}
    result["components"]["schemas"]["SerialInput"] = SHAPE | {"examples": [example]}
    result["components"]["securitySchemes"] = {
        "token": {"type": "http", "scheme": "bearer"},
        "cookieAuth": {"type": "apiKey", "in": "cookie", "name": settings.SESSION_COOKIE_NAME},
    }
    return result
