"""Keeping the live server's requests within their test."""

from contextlib import closing
from threading import Condition

from config.runtime.lean import LeanHandler


class Gate:
    """A WSGI application around the server's own.

    A closed browser leaves requests behind. One that met the flush after the test could deadlock with it,
    or write rows that the next test would find.
    """

    def __init__(self, application):
        self.application = application
        self._changed = Condition()
        self._open, self._running = True, 0

    def __call__(self, environ, start_response):
        with self._changed:
            if not self._open:
                start_response("503 Service Unavailable", [])
                return [b""]
            self._running += 1
        try:
            # Read whole, because a streamed answer goes on querying.
            with closing(self.application(environ, start_response)) as response:
                return [b"".join(response)]
        finally:
            with self._changed:
                self._running -= 1
                self._changed.notify_all()

    def open(self):
        with self._changed:
            self._open = True

    def close(self):
        """Refuse further requests, and wait for those that are running."""
        with self._changed:
            self._open = False
            assert self._changed.wait_for(lambda: not self._running, 120), "A request never ended."


def lean_application():
    handler = LeanHandler()
    return handler.with_look_ups(handler)
