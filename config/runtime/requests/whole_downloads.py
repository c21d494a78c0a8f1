"""Lets no download that broke off pass for a whole one.

HTTP/1.1 marks the end of a streamed answer. HTTP/1.0 just closes the connection, as a failure does too,
and nginx speaks it to us unless told otherwise. There the answer is made first, and sent with its length.
"""

import logging
import re
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from tempfile import SpooledTemporaryFile
from typing import IO, Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from catalog.store.outages import is_outage
from catalog.web.problems import Problem
from config.runtime.requests.refusals import refuse

_logger = logging.getLogger(__name__)
_BLOCK = 1 << 16
#: Granian calls it HTTP/1. Each proxy may name in Via what it was spoken to in.
_OLD_PROTOCOLS = ("HTTP/1.0", "HTTP/1")
_OLD_HOP = re.compile(r"(^|,)\s*(HTTP/)?1\.0\s")


class _Prepared:
    """An answer in a temporary file."""

    def __init__(self, file: IO[bytes], resources: ExitStack) -> None:
        self._file, self.close = file, resources.close

    def __iter__(self) -> Iterator[bytes]:
        self._file.seek(0)
        return iter(lambda: self._file.read(_BLOCK), b"")


def _hides_the_end(environ: WSGIEnvironment) -> bool:
    return environ.get("SERVER_PROTOCOL") in _OLD_PROTOCOLS or bool(
        _OLD_HOP.search(environ.get("HTTP_VIA", ""))
    )


def with_whole_downloads(django: WSGIApplication) -> WSGIApplication:
    def guarded(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if not _hides_the_end(environ) or environ["REQUEST_METHOD"] == "HEAD":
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
                return refuse(Problem(503 if is_outage(error) else 500, detail), start_response)
            start_response(status, [*headers, ("Content-Length", str(file.tell()))])
            return _Prepared(file, resources.pop_all())

    return guarded
