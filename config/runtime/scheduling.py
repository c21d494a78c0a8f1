"""Lets requests work in turn (see ``catalog.web.limits``), and none while it waits for its client.

granian reads a body and writes an answer in the request's thread, with no time-out. So each connection
may have a thread, and the places are what bounds the work and the database connections.
"""

import time
from collections.abc import Iterable, Iterator
from wsgiref.types import InputStream, StartResponse, WSGIApplication, WSGIEnvironment

from catalog.web.limits import VISIT, Visit

# A streamed answer works for so long, or makes so much, before it lets the next request in.
_SECONDS_A_TURN = 0.1
_BYTES_A_TURN = 1 << 18


class _Body:
    __slots__ = ("_stream", "_visit")

    def __init__(self, stream: InputStream, visit: Visit) -> None:
        self._stream, self._visit = stream, visit

    def read(self, *size: int) -> bytes:
        with self._visit.aside():
            return self._stream.read(*size)

    def readline(self, *size: int) -> bytes:
        with self._visit.aside():
            return self._stream.readline(*size)


def _close(answer: Iterable[bytes]) -> None:
    if close := getattr(answer, "close", None):
        close()


class _Stream:
    """Is made a turn at a time. It must not keep a cursor or a transaction open from block to block."""

    def __init__(self, answer: Iterable[bytes], visit: Visit) -> None:
        self._answer, self._visit = answer, visit

    def __iter__(self) -> Iterator[bytes]:
        source, ended = iter(self._answer), False
        while not ended:
            self._visit.start_work()
            made, until = bytearray(), time.monotonic() + _SECONDS_A_TURN
            try:
                for block in source:
                    made += block
                    if len(made) >= _BYTES_A_TURN or time.monotonic() >= until:
                        break
                else:
                    ended = True
            finally:
                self._visit.pause()
                if made:  # Also what was made before a fault.
                    yield bytes(made)

    def close(self) -> None:
        try:
            _close(self._answer)
        finally:
            self._visit.end()


def in_turn(application: WSGIApplication) -> WSGIApplication:
    def served(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        visit = environ[VISIT] = Visit()
        environ["wsgi.input"] = _Body(environ["wsgi.input"], visit)
        stream = None
        visit.start_work()
        try:
            answer = application(environ, start_response)
            if isinstance(answer, list):
                return answer
            if getattr(answer, "streaming", True):
                visit.pause()
                return (stream := _Stream(answer, visit))
            try:
                return list(answer)
            finally:
                _close(answer)
        finally:
            if stream is None:
                visit.end()

    return served
