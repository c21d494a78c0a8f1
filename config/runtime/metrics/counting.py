"""What a web process counts: requests, its connections, and waits for the write lock.

A request only appends its time to a list, which needs no lock. Sorting into buckets is left to ``_read``.
"""

import math
import os
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from http import HTTPMethod
from time import perf_counter
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from django.conf import settings
from prometheus_client.mmap_dict import mmap_key
from prometheus_client.utils import floatToGoString

from catalog.store import lock
from catalog.store.database import LockedError
from config.runtime.metrics.sharing import FOLDER, Kind, Publisher, Reading, Series
from config.runtime.pool.base import connections_in_use

#: Where the handler leaves the name of a request's route in its WSGI environment.
ROUTE = "keytitle.route"

_BUCKETS = (0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, math.inf)
_METRICS: dict[str, tuple[Kind, str]] = {
    "http_requests_total": ("counter", "Requests answered."),
    "http_request_duration_seconds": ("histogram", "Time until an answer begins, queueing included."),
    "web_processes": ("gauge_livesum", "Web processes that run."),
    "pool_connections_in_use": ("gauge_livesum", "Database connections that requests hold."),
    "pool_connections_limit": ("gauge_livesum", "Database connections that requests may hold."),
    "write_lock_waiting": ("gauge_livesum", "Requests that wait for the write lock."),
    "write_lock_wait_seconds": ("histogram", "Waits of requests that found the write lock taken."),
    "write_lock_refusals_total": ("counter", "Requests that did not get the write lock in time."),
}

#: The times not yet read, by route, method and status line.
_requests: dict[tuple[str, str, str], list[float]] = {}
_lock_waits: list[float] = []
_lock_refusals: list[float] = []
_lock_waiters: set[object] = set()


def _times_of(route: str, method: str, status: str) -> list[float]:
    """A client can make up any method, and must not make up a series."""
    publisher.start()
    return _requests.setdefault((route, method if method in HTTPMethod.__members__ else "other", status), [])


@contextmanager
def _waiting_for_lock() -> Iterator[None]:
    began, waiter = perf_counter(), object()
    _lock_waiters.add(waiter)
    try:
        yield
    except LockedError:
        _lock_refusals.append(1)
        raise
    finally:
        _lock_waiters.discard(waiter)
        _lock_waits.append(perf_counter() - began)


def counted(application: WSGIApplication) -> WSGIApplication:
    lock.observe_wait = _waiting_for_lock
    if os.environ.get(FOLDER):
        publisher.start()  # The others must know of this process before its first request.

    def served(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        began, method, status = perf_counter(), environ["REQUEST_METHOD"], "500"

        def start(line, *rest):  # type: ignore[no-untyped-def]  # Annotations would be evaluated each time.
            nonlocal status
            status = line
            return start_response(line, *rest)

        try:
            return application(environ, start)
        except BaseException:
            status = "500"
            raise
        finally:
            key = environ.get(ROUTE, "none"), method, status
            if (times := _requests.get(key)) is None:
                times = _times_of(*key)
            times.append(perf_counter() - began)

    return served


@cache
def _series(metric: str, suffix: str = "", **labels: str) -> Series:
    kind, description = _METRICS[metric]
    name = f"keytitle_{metric}"
    family = name.removesuffix("_total")
    return Series(kind, mmap_key(family, name + suffix, list(labels), list(labels.values()), description))


def _take(values: list[float]) -> list[float]:
    """What other threads append meanwhile stays for the next time."""
    taken = values[:]
    del values[: len(taken)]
    return taken


def _histogram(metric: str, times: list[float], **labels: str) -> Iterator[Reading]:
    times.sort()
    below = 0
    for bound in _BUCKETS:
        up_to = bisect_right(times, bound)
        yield _series(metric, "_bucket", **labels, le=floatToGoString(bound)), up_to - below
        below = up_to
    yield _series(metric, "_sum", **labels), sum(times)


def _read() -> Iterator[Reading]:
    for (route, method, status), unread in _requests.copy().items():
        if times := _take(unread):
            yield _series("http_requests_total", route=route, method=method, status=status[:3]), len(times)
            yield from _histogram("http_request_duration_seconds", times, route=route)
    yield _series("web_processes"), 1
    yield _series("pool_connections_in_use"), connections_in_use()
    yield _series("pool_connections_limit"), settings.KEYTITLE_DATABASE_CONNECTIONS
    yield _series("write_lock_waiting"), len(_lock_waiters)
    yield _series("write_lock_refusals_total"), len(_take(_lock_refusals))
    yield from _histogram("write_lock_wait_seconds", _take(_lock_waits))


def _forget() -> None:
    """The parent process reports these."""
    for counts in (_requests, _lock_waits, _lock_refusals, _lock_waiters):
        counts.clear()


publisher = Publisher(_read)
os.register_at_fork(after_in_child=_forget)
