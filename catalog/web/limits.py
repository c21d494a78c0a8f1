"""Who may work in a web process, and when.

A request works only while it has a place, and gives it up whenever it waits for its client. Ordinary
requests use the common places. A view sends costly anonymous work to a share instead, with one line:

    limits.claim(request, limits.PAGES)

Each share has one place and a short queue, so strangers slow down only each other.
"""

from collections import Counter, deque
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock
from typing import Any

from django.conf import settings
from django.db import connection
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext
from rest_framework.request import Request

from catalog.accounts.clients import client_address

#: Where the WSGI environment has the request's ``Visit``.
VISIT = "keytitle.visit"
#: An answer with no more entries than this is ordinary work.
_FEW_ENTRIES = 50
_SMALL_FORM = 1 << 16


class BusyError(Exception):
    """The share's queue is full."""

    headers = {"Retry-After": "5", "Cache-Control": "no-store"}

    def __str__(self) -> str:
        return gettext("Too many requests of this kind are under way. Try again in a few seconds.")


class Places:
    """First come, first served. A semaphore would let newcomers overtake."""

    def __init__(self, count: int) -> None:
        self._free = count
        self._waiting: deque[Lock] = deque()
        self._lock = Lock()

    def take(self) -> None:
        with self._lock:
            if self._free:
                self._free -= 1
                return
            self._waiting.append(called := Lock())
            called.acquire()
        called.acquire()

    def give_back(self) -> None:
        with self._lock:
            if self._waiting:
                self._waiting.popleft().release()
            else:
                self._free += 1


class Share:
    """Admits so many requests in all, and half as many from one address. They work one at a time."""

    def __init__(self, most: int) -> None:
        self.most = most
        self.places = Places(1)
        self._admitted: Counter[str] = Counter()
        self._lock = Lock()

    def admit(self, client: str) -> None:
        with self._lock:
            if self._admitted.total() >= self.most or self._admitted[client] >= self.most // 2:
                raise BusyError
            self._admitted[client] += 1

    def dismiss(self, client: str) -> None:
        with self._lock:
            self._admitted -= Counter([client])


COMMON = Places(4)
#: Seconds of work: downloads and list checks.
FILES = Share(12)
#: Fractions of a second: long pages, batches and large forms.
PAGES = Share(24)
PASSWORDS = Share(24)


class Visit:
    """One request, from its arrival to the end of its answer."""

    __slots__ = ("_admission", "_places", "_working")

    def __init__(self) -> None:
        self._places, self._working = COMMON, False
        self._admission: tuple[Share, str] | None = None

    def start_work(self) -> None:
        self._places.take()
        self._working = True

    def pause(self) -> None:
        """Gives up the place and, outside a transaction, the database connection."""
        if not connection.in_atomic_block:
            connection.close()
        self._leave_place()

    @contextmanager
    def aside(self) -> Iterator[None]:
        """A pause for anything that may take long without working. It may be nested."""
        was_working = self._working
        self.pause()
        try:
            yield
        finally:
            if was_working:
                self.start_work()

    def move_to(self, share: Share, client: str) -> None:
        if self._places is not share.places:
            share.admit(client)
            self._leave_share()
            self._admission = share, client
            with self.aside():
                self._places = share.places

    def end(self) -> None:
        self._leave_place()
        self._leave_share()

    def _leave_share(self) -> None:
        if self._admission:
            (share, client), self._admission = self._admission, None
            share.dismiss(client)

    def _leave_place(self) -> None:
        if self._working:
            self._working = False
            self._places.give_back()


def claim(request: HttpRequest | Request, share: Share, *, entries: int | None = None) -> None:
    """An anonymous request waits here for its turn, and counts against the share until its answer ends.

    Raises ``BusyError``, which becomes a 429. Call it after reading the body and outside any transaction.
    """
    if entries is not None and entries <= _FEW_ENTRIES:
        return
    if (visit := request.META.get(VISIT)) and not request.user.is_authenticated:
        visit.move_to(share, client_address(request))


class BusyMiddleware(MiddlewareMixin):
    """Answers for pages. The API and the protocols have their own forms."""

    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        """The CSRF check parses a form before any view can claim a share for it."""
        length = request.META.get("CONTENT_LENGTH") if VISIT in request.META else None
        # A still larger body has yet to arrive, and a slow one must not use up the share.
        is_large = _SMALL_FORM < int(length or 0) <= settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        if is_large and not request.path_info.startswith("/api/"):
            try:
                claim(request, PAGES)
            except BusyError as error:
                return self.process_exception(request, error)
        return None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, BusyError):
            return None
        return HttpResponse(render_to_string("429.html", {"error": error}), status=429, headers=error.headers)


class PasswordShareBackend:
    """Logs nobody in. It stands before the backend that hashes, so that it covers every log-in form."""

    def authenticate(self, request: HttpRequest | None, **_credentials: Any) -> None:
        if request:
            claim(request, PASSWORDS)
