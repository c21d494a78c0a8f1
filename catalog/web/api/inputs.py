"""Reading a request's body and parameters. What cannot be read is a problem that names the cause."""

import re
from collections.abc import Collection
from typing import Any

import orjson
from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from django.http import QueryDict
from django.utils.http import parse_header_parameters
from django.utils.translation import gettext
from rest_framework.request import Request

from catalog.formats.files import streams
from catalog.formats.json import shapes
from catalog.web.problems import Problem

JSON = "application/json"
TEXT = "text/plain"
LARGEST_NUMBER = 2**63 - 1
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


def is_empty(request: Request) -> bool:
    return not _bytes(request).strip()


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


def body_of(request: Request, shape: shapes.Shape) -> dict[str, Any]:
    """A JSON body of this shape. A shape with a default may be left out."""
    body = shape["default"] if "default" in shape and is_empty(request) else json_body(request)
    shapes.check(body, shape)
    return body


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


def parameters(request: Request, known: Collection[str]) -> QueryDict:
    """The query string. A misspelt filter is refused, because it would silently widen the answer."""
    given = request.query_params
    if unknown := next((name for name in given if name not in known), None):
        detail = gettext("“%(name)s” is unknown. The parameters are: %(known)s.")
        raise Problem(
            400, detail % {"name": unknown[:100], "known": ", ".join(known)}, parameter=unknown[:100]
        )
    return given


def number(given: QueryDict, name: str, most: int = LARGEST_NUMBER) -> int | None:
    if not (text := given.get(name)):
        return None
    if not re.fullmatch("[0-9]{1,19}", text) or not 1 <= int(text) <= most:
        detail = gettext("“%(member)s” must be a whole number from %(least)s to %(most)s.")
        raise Problem(400, detail % {"member": name, "least": 1, "most": most}, parameter=name)
    return int(text)


def choice(given: QueryDict, name: str, choices: Collection[str]) -> str | None:
    text = given.get(name)
    if text and text not in choices:
        detail = gettext("“%(member)s” must be one of: %(choices)s.")
        raise Problem(400, detail % {"member": name, "choices": ", ".join(choices)}, parameter=name)
    return text or None


def address_with(request: Request, name: str, value: int | str | None) -> str | None:
    """This request's address with another value for one parameter, as the link to the next page."""
    if value is None:
        return None
    query = request.query_params.copy()
    query[name] = str(value)
    return request.build_absolute_uri(f"{request.path}?{query.urlencode()}")
