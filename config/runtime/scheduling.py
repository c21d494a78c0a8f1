"""WSGI wrapper that runs a request only while it holds a slot (see ``catalog.web.limits``).

granian reads a body and writes an answer in the request's thread, with no time-out. So each connection
may have a thread, and the slots are what bounds the work and the database connections.
"""

import time
from collections.abc import Iterable, Iterator
from wsgiref.types import InputStream, StartResponse, WSGIApplication, WSGIEnvironment

from catalog.web.limits import TICKET, Ticket

# After this long, or this much output, a streamed answer lets the next request run.
_CHUNK_SECONDS = 0.1
_CHUNK_BYTES = 1 << 18


class _RequestBody:
    """Holds no slot while it waits for the client."""

    __slots__ = ("_stream", "_ticket")

    def __init__(self, stream: InputStream, ticket: Ticket) -> None:
        self._stream, self._ticket = stream, ticket

    def read(self, *size: int) -> bytes:
        with self._ticket.paused():
            return self._stream.read(*size)

    def readline(self, *size: int) -> bytes:
        with self._ticket.paused():
            return self._stream.readline(*size)


def _close(answer: Iterable[bytes]) -> None:
    if close := getattr(answer, "close", None):
        close()


class _StreamedAnswer:
    """Holds a slot only while it makes a chunk. So the view must keep no cursor or transaction open."""

    def __init__(self, answer: Iterable[bytes], ticket: Ticket) -> None:
        self._answer, self._ticket = answer, ticket

    def __iter__(self) -> Iterator[bytes]:
        source, ended = iter(self._answer), False
        while not ended:
            self._ticket.resume()
            chunk, deadline = bytearray(), time.monotonic() + _CHUNK_SECONDS
            try:
                for block in source:
                    chunk += block
                    if len(chunk) >= _CHUNK_BYTES or time.monotonic() >= deadline:
                        break
                else:
                    ended = True
            finally:
                self._ticket.pause()
                if chunk:  # Also the part before an exception.
                    yield bytes(chunk)

    def close(self) -> None:
        try:
            _close(self._answer)
        finally:
            self._ticket.end()


def scheduled(application: WSGIApplication) -> WSGIApplication:
    def served(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        ticket = environ[TICKET] = Ticket()
        environ["wsgi.input"] = _RequestBody(environ["wsgi.input"], ticket)
        stream = None
        ticket.resume()
        try:
            answer = application(environ, start_response)
            if isinstance(answer, list):
                return answer
            if getattr(answer, "streaming", True):
                ticket.pause()
                return (stream := _StreamedAnswer(answer, ticket))
            try:
                return list(answer)
            finally:
                _close(answer)
        finally:
            if stream is None:
                ticket.end()

    return served
