"""Lets only whole request bodies through.

When a connection breaks, granian hands over what has arrived as if it were all. Half a record in PICA3,
or half a form, is still a record, and saving it would drop the other fields.
"""

from collections.abc import Iterable
from io import BytesIO
from wsgiref.types import InputStream, StartResponse, WSGIApplication, WSGIEnvironment

from django.conf import settings
from django.utils.http import parse_header_parameters

from catalog.web.api.inputs import JSON_TYPES
from catalog.web.problems import Problem
from config.runtime.requests.refusals import refuse

_LENGTH_REQUIRED = "Send this body with Content-Length. Only a JSON document may come in chunks."


def _read(stream: InputStream, most: int) -> bytes:
    body = bytearray()
    while len(body) < most and (block := stream.read(most - len(body))):
        body += block
    return bytes(body)


def _of_stated_length(environ: WSGIEnvironment, length: int) -> bytes:
    body = _read(environ["wsgi.input"], length)
    if len(body) < length:
        raise Problem(400, f"The body ended after {len(body)} of its {length} bytes.")
    return body


def _of_unknown_length(environ: WSGIEnvironment, most: int) -> bytes:
    """Only JSON shows by itself whether it is whole."""
    chunked = "HTTP_TRANSFER_ENCODING" in environ
    # With any other server, reading on could wait for ever. One byte too many gets the view's 413.
    body = _read(environ["wsgi.input"], most + 1) if environ.get("wsgi.input_terminated") else b""
    media_type = parse_header_parameters(environ.get("CONTENT_TYPE", ""))[0]
    is_json = media_type in JSON_TYPES and bool(body.strip())
    is_absent = not body and not (chunked and media_type)
    if not (is_json or is_absent):
        raise Problem(411, _LENGTH_REQUIRED)
    return body


def _take_in(environ: WSGIEnvironment) -> None:
    most = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
    if not (stated := environ.get("CONTENT_LENGTH")):
        body = _of_unknown_length(environ, most)
    elif int(stated) <= most:
        body = _of_stated_length(environ, int(stated))
    else:
        return  # Django refuses it, unless it is an upload. Of those it drops a file that is cut off.
    environ.update({"wsgi.input": BytesIO(body), "CONTENT_LENGTH": str(len(body))})


def with_whole_bodies(application: WSGIApplication) -> WSGIApplication:
    def guarded(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if environ["REQUEST_METHOD"] in ("POST", "PUT", "PATCH"):
            try:
                _take_in(environ)
            except Problem as problem:
                return refuse(problem, start_response)
        return application(environ, start_response)

    return guarded
