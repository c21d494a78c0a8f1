"""Limits on how many requests a web process works on at once.

A request runs only while it holds a slot, and releases it whenever it waits for its client. Ordinary
requests share a few slots. A view puts expensive anonymous work under a quota instead, with one line:

    limits.claim(request, limits.PAGES)

Each quota has one slot and a short queue, so anonymous clients slow down only each other.
"""

from collections import Counter, deque
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock
from typing import Any

from django.conf import settings
from django.core.files.uploadhandler import FileUploadHandler
from django.db import connection
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext
from rest_framework.request import Request

from catalog.accounts.clients import client_address

#: The key of the request's ``Ticket`` in the WSGI environment.
TICKET = "keytitle.ticket"
#: Up to these sizes, a request is ordinary work.
_MAX_ORDINARY_ENTRIES = 50
_MAX_ORDINARY_BODY_BYTES = 1 << 16


class BusyError(Exception):
    """The quota's queue is full."""

    headers = {"Retry-After": "5", "Cache-Control": "no-store"}

    def __str__(self) -> str:
        return gettext("Too many requests of this kind are under way. Try again in a few seconds.")


class FairSemaphore:
    """First come, first served. Python's own semaphore lets newcomers overtake."""

    def __init__(self, count: int) -> None:
        self._free = count
        self._waiting: deque[Lock] = deque()
        self._lock = Lock()

    def acquire(self) -> None:
        with self._lock:
            if self._free:
                self._free -= 1
                return
            self._waiting.append(wake_up := Lock())
            wake_up.acquire()
        wake_up.acquire()  # Blocks until ``release`` hands the slot over.

    def release(self) -> None:
        with self._lock:
            if self._waiting:
                self._waiting.popleft().release()
            else:
                self._free += 1


class Quota:
    """Admits ``limit`` requests in all, and half as many from one address. They run one at a time."""

    def __init__(self, limit: int) -> None:
        self.limit = limit
        self.slots = FairSemaphore(1)
        self._admitted: Counter[str] = Counter()
        self._lock = Lock()

    def admit(self, client: str) -> None:
        with self._lock:
            if self._admitted.total() >= self.limit or self._admitted[client] >= self.limit // 2:
                raise BusyError
            self._admitted[client] += 1

    def release(self, client: str) -> None:
        with self._lock:
            self._admitted -= Counter([client])


ORDINARY = FairSemaphore(4)
#: Seconds of work: downloads and list checks.
FILES = Quota(12)
#: Fractions of a second: long pages, batches and large forms.
PAGES = Quota(24)
PASSWORDS = Quota(24)


class Ticket:
    """What one request holds, from its arrival to the end of its answer."""

    __slots__ = ("_admission", "_running", "_slots")

    def __init__(self) -> None:
        self._slots, self._running = ORDINARY, False
        self._admission: tuple[Quota, str] | None = None

    def resume(self) -> None:
        self._slots.acquire()
        self._running = True

    def pause(self) -> None:
        """Releases the slot and, outside a transaction, the database connection."""
        if not connection.in_atomic_block:
            connection.close()
        self._release_slot()

    @contextmanager
    def paused(self) -> Iterator[None]:
        """For a long wait, in which other requests can run. It may be nested."""
        was_running = self._running
        self.pause()
        try:
            yield
        finally:
            if was_running:
                self.resume()

    def move_to(self, quota: Quota, client: str) -> None:
        if self._slots is not quota.slots:
            quota.admit(client)
            self._release_quota()
            self._admission = quota, client
            with self.paused():
                self._slots = quota.slots

    def end(self) -> None:
        self._release_slot()
        self._release_quota()

    def _release_quota(self) -> None:
        if self._admission:
            (quota, client), self._admission = self._admission, None
            quota.release(client)

    def _release_slot(self) -> None:
        if self._running:
            self._running = False
            self._slots.release()


def claim(request: HttpRequest | Request, quota: Quota, *, entries: int | None = None) -> None:
    """An anonymous request waits here for its turn, and counts against the quota until its answer ends.

    Raises ``BusyError``, which becomes a 429. Call it after reading the body and outside any transaction.
    """
    if entries is not None and entries <= _MAX_ORDINARY_ENTRIES:
        return
    if (ticket := request.META.get(TICKET)) and not request.user.is_authenticated:
        ticket.move_to(quota, client_address(request))


def claim_for_large_body(request: HttpRequest | Request) -> None:
    """Before the body is parsed, which is costly work too."""
    length = request.META.get("CONTENT_LENGTH") if TICKET in request.META else None
    # A still larger body has yet to arrive, and a slow one must not use up the quota.
    if _MAX_ORDINARY_BODY_BYTES < int(length or 0) <= settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
        claim(request, PAGES)


class SizeLimit(FileUploadHandler):
    """Passes on just enough of an oversized file for the form to refuse it. The rest reaches no disk."""

    def __init__(self, request: HttpRequest, most_bytes: int) -> None:
        super().__init__(request)
        self._most_bytes = most_bytes

    def receive_data_chunk(self, raw_data: bytes, start: int) -> bytes | None:
        return raw_data if start <= self._most_bytes else None

    def file_complete(self, file_size: int) -> None:
        return None


class BusyMiddleware(MiddlewareMixin):
    """Answers 429 for pages. The API and the protocols have their own error formats."""

    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        """The CSRF check parses a form before any view can claim a quota for it."""
        if not request.path_info.startswith("/api/"):
            try:
                claim_for_large_body(request)
            except BusyError as error:
                return self.process_exception(request, error)
        return None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, BusyError):
            return None
        return HttpResponse(render_to_string("429.html", {"error": error}), status=429, headers=error.headers)


class PasswordQuotaBackend:
    """Logs nobody in. It stands before the backend that hashes, so that it covers every log-in form."""

    def authenticate(self, request: HttpRequest | None, **_credentials: Any) -> None:
        if request:
            claim(request, PASSWORDS)
