"""WSGI wrappers against unreadable headers, cut-off request bodies and cut-off downloads.

They are not middleware, because Django reads some headers before any middleware runs.
"""

import codecs
import logging
import re
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from io import BytesIO
from itertools import filterfalse
from tempfile import SpooledTemporaryFile
from typing import IO, Any
from wsgiref.types import InputStream, StartResponse, WSGIApplication, WSGIEnvironment

from django.conf import settings
from django.utils.http import parse_header_parameters

from catalog.store.database import is_outage
from catalog.web.api.bodies import JSON_TYPES
from catalog.web.problems import Problem


def _refuse(problem: Problem, start_response: StartResponse) -> list[bytes]:
    response = problem.response()
    start_response(f"{response.status_code} {response.reason_phrase}", list(response.items()))
    return [response.content]


# Codecs that are no charsets, or that make lone surrogates, fail on this.
_CHARSET_PROBE = b"+2AA- \\ud800 \xff"


def _check_charset(name: str) -> None:
    try:
        codecs.lookup(name)
    except LookupError:
        return  # Django ignores it.
    _CHARSET_PROBE.decode(name, "replace").encode()


def _is_readable(key: str, value: str) -> bool:
    if key == "CONTENT_LENGTH":
        return re.fullmatch("[0-9]{0,18}", value) is not None
    try:
        if key == "CONTENT_TYPE":
            _check_charset(parse_header_parameters(value)[1].get("charset", "utf-8"))
        elif key == "HTTP_ACCEPT" and "*=" in value.replace(" ", ""):
            for media_range in value.split(","):
                parse_header_parameters(media_range)
    except (LookupError, ValueError):
        return False
    return "\x00" not in value


def check_headers(application: WSGIApplication) -> WSGIApplication:
    """Answers 400 for a header on which Django would fail with a 500."""
    # Most keys are the server's own or the process's environment, the same few in each request.
    no_headers: set[str] = set()

    def guarded(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        for key in filterfalse(no_headers.__contains__, environ):
            if not key.startswith(("HTTP_", "CONTENT_")):
                no_headers.add(key)
            elif not _is_readable(key, str(environ[key])):
                name = key.removeprefix("HTTP_").replace("_", "-").title()
                return _refuse(Problem(400, f"The header {name} cannot be read."), start_response)
        return application(environ, start_response)

    return guarded


_LENGTH_REQUIRED = "Send this body with Content-Length. Only a JSON document may come in chunks."


def _read(stream: InputStream, limit: int) -> bytes:
    body = bytearray()
    while len(body) < limit and (block := stream.read(limit - len(body))):
        body += block
    return bytes(body)


def _read_unknown_length(environ: WSGIEnvironment, limit: int) -> bytes:
    """Only JSON shows by itself whether it is whole."""
    chunked = "HTTP_TRANSFER_ENCODING" in environ
    # With any other server, reading on could wait for ever. One byte too many gets the view's 413.
    body = _read(environ["wsgi.input"], limit + 1) if environ.get("wsgi.input_terminated") else b""
    media_type = parse_header_parameters(environ.get("CONTENT_TYPE", ""))[0]
    is_json = media_type in JSON_TYPES and bool(body.strip())
    is_absent = not body and not (chunked and media_type)
    if not (is_json or is_absent):
        raise Problem(411, _LENGTH_REQUIRED)
    return body


def _buffer_body(environ: WSGIEnvironment) -> None:
    limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
    if not (stated := environ.get("CONTENT_LENGTH")):
        body = _read_unknown_length(environ, limit)
    elif (length := int(stated)) <= limit:
        body = _read(environ["wsgi.input"], length)
        if len(body) < length:
            raise Problem(400, f"The body ended after {len(body)} of its {length} bytes.")
    else:
        return  # Django refuses it, unless it is an upload. Of those it drops a file that is cut off.
    environ.update({"wsgi.input": BytesIO(body), "CONTENT_LENGTH": str(len(body))})


def require_complete_body(application: WSGIApplication) -> WSGIApplication:
    """When a connection breaks, granian hands over what has arrived as if it were all.

    Half a record in PICA3, or half a form, is still a record, and saving it would drop the other fields.
    """

    def guarded(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if environ["REQUEST_METHOD"] in ("POST", "PUT", "PATCH"):
            try:
                _buffer_body(environ)
            except Problem as problem:
                return _refuse(problem, start_response)
        return application(environ, start_response)

    return guarded


_logger = logging.getLogger(__name__)
_BLOCK = 1 << 16
#: Granian calls it HTTP/1. Via names the protocol in which each proxy got the request.
_HTTP10 = ("HTTP/1.0", "HTTP/1")
_HTTP10_IN_VIA = re.compile(r"(^|,)\s*(HTTP/)?1\.0\s")


class _BufferedAnswer:
    """An answer in a temporary file."""

    def __init__(self, file: IO[bytes], resources: ExitStack) -> None:
        self._file, self.close = file, resources.close

    def __iter__(self) -> Iterator[bytes]:
        self._file.seek(0)
        return iter(lambda: self._file.read(_BLOCK), b"")


def _uses_http10(environ: WSGIEnvironment) -> bool:
    return environ.get("SERVER_PROTOCOL") in _HTTP10 or bool(
        _HTTP10_IN_VIA.search(environ.get("HTTP_VIA", ""))
    )


def buffer_http10_downloads(django: WSGIApplication) -> WSGIApplication:
    """HTTP/1.0, which nginx speaks by default, ends a stream by closing the connection, as a failure does.

    So there a download is made first, and sent with its length.
    """

    def guarded(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if not _uses_http10(environ) or environ["REQUEST_METHOD"] == "HEAD":
            return django(environ, start_response)
        head: list[Any] = []
        response: Any = django(environ, lambda *given: head.extend(given))  # type: ignore[arg-type]
        status, headers = head
        if not status.startswith("200") or any(name.lower() == "content-length" for name, _ in headers):
            start_response(status, headers)
            return response
        with ExitStack() as resources:
            resources.callback(getattr(response, "close", lambda: None))
            file = resources.enter_context(SpooledTemporaryFile(16 * _BLOCK))
            try:
                for block in response:
                    file.write(block)
                file.flush()
            except Exception as error:
                _logger.exception("A download could not be completed.")
                detail = "The file could not be completed, so none of it was sent."
                return _refuse(Problem(503 if is_outage(error) else 500, detail), start_response)
            start_response(status, [*headers, ("Content-Length", str(file.tell()))])
            return _BufferedAnswer(file, resources.pop_all())

    return guarded
