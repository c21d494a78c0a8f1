"""Reading a request's body and writing an answer's. A bad body is a problem that names the cause."""

from collections.abc import Collection, Mapping
from typing import Any

import orjson
from django import forms
from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from django.http import QueryDict
from django.utils.http import parse_header_parameters
from django.utils.translation import gettext
from rest_framework.exceptions import ValidationError
from rest_framework.negotiation import BaseContentNegotiation
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request

from catalog.formats.files import streams
from catalog.formats.pica.pica_plus import writable
from catalog.record.tidying import plain_values
from catalog.web.api.serializers import MEMBER, Body
from catalog.web.problems import Problem

JSON = "application/json"
TEXT = "text/plain"
FORM = "application/x-www-form-urlencoded"
JSON_TYPES = (JSON, "application/merge-patch+json")


def media_type(request: Request) -> str:
    return parse_header_parameters(request.content_type)[0]


def _bytes(request: Request) -> bytes:
    try:
        return request.body
    except RequestDataTooBig:
        detail = gettext("A body has at most %(most)s bytes.") % {
            "most": settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        }
        raise Problem(413, detail) from None


def idempotency_key(request: Request) -> str | None:
    return request.headers.get("Idempotency-Key", "").strip() or None


def json_body(request: Request, *, also: Collection[str] = ()) -> Any:
    """``also`` names the other media types that the route takes."""
    if media_type(request) not in JSON_TYPES:
        types = ", ".join([JSON, *also])
        raise Problem(415, gettext("Send the body with Content-Type: %(types)s.") % {"types": types})
    try:
        return orjson.loads(_bytes(request).removeprefix(b"\xef\xbb\xbf"))
    except orjson.JSONDecodeError as error:
        raise Problem(400, gettext("This is not valid JSON: %(cause)s.") % {"cause": error}) from None


def form_body(request: Request) -> QueryDict:
    if (body := _bytes(request)) and media_type(request) != FORM:
        raise Problem(415, gettext("Send the body with Content-Type: %(types)s.") % {"types": FORM})
    return QueryDict(body)


def text_body(request: Request) -> str:
    """In the declared charset; with none, in UTF-8 or Windows-1252, like a file."""
    charset = parse_header_parameters(request.content_type)[1].get("charset")
    try:
        text = _bytes(request).decode(charset) if charset else streams.decode(_bytes(request))
        # Some codecs, such as UTF-7, let lone surrogates through.
        return text.encode().decode()
    except UnicodeError:
        raise Problem(400, gettext("The body is not in the charset that it declares.")) from None
    except (LookupError, ValueError):
        raise Problem(415, gettext("The charset is unknown.")) from None


def read(request: Request, serializer: type[Body], *, plain: bool = False) -> dict[str, Any]:
    """The members of a JSON body. One that is unknown, missing or of the wrong type is a 400.

    ``plain`` is for text that goes into a record: it loses no-break spaces and invisible characters.
    """
    data = {} if serializer.optional and not _bytes(request).strip() else json_body(request)
    try:
        return serializer().run_validation(plain_values(data) if plain else data)
    except ValidationError as error:
        raise _problem_of(error) from None


def _problem_of(error: ValidationError) -> Problem:
    """Names the first faulty member by its path, such as ``publications[0].title``."""
    detail: Any = error.detail
    path = ""
    while isinstance(detail, dict):
        key, detail = next(iter(detail.items()))
        path += f"[{key}]" if isinstance(key, int) else f".{key}"
    member = writable(path.removeprefix(".")[:100]) if path else "$"
    return Problem(400, detail[0].replace(MEMBER, member), member=member)


def require_valid(by_path: Mapping[str, forms.Form]) -> None:
    """Values that a page's form refuses are a 422. Each form is given under the path of its members."""
    errors = [
        {"member": path + name, "message": str(message)}
        for path, form in by_path.items()
        for name, messages in form.errors.items()
        for message in messages
    ]
    if errors:
        detail = gettext("“%(member)s”: %(message)s") % errors[0]
        raise Problem(422, detail, member=errors[0]["member"], errors=errors)


def cleaned(form: forms.Form) -> dict[str, Any]:
    require_valid({"": form})
    return form.cleaned_data


class JsonRenderer(BaseRenderer):
    media_type = JSON
    format = "json"
    charset = None

    def render(self, data: Any, accepted_media_type: Any = None, renderer_context: Any = None) -> bytes:
        # A response is part of a reference cycle. Were its data left to the garbage collector, a few large
        # answers would stop every thread for a second.
        if response := (renderer_context or {}).get("response"):
            response.data = None
        return b"" if data is None else orjson.dumps(data, option=orjson.OPT_UTC_Z)


class FirstRenderer(BaseContentNegotiation):
    """Every answer is JSON, whatever the client says that it accepts."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: str | None = None) -> Any:
        return renderers[0], renderers[0].media_type
