"""Spreading work over the cores, in order and with a bounded queue.

A new worker imports this module before Django is set up, so it must not import models.
"""

import gc
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

import django

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")

#: A worker's start costs about as much as this many batches.
TASKS_BEFORE_START = 4
#: One process writes, and cannot keep up with more.
_MOST_WORKERS = 4


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def useful_count() -> int:
    return min(count, _MOST_WORKERS) if (count := cores()) > 1 else 0


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def collect_garbage_rarely() -> None:
    """For a process that only moves records: they are many small tuples, with no cycles to find."""
    gc.freeze()
    gc.set_threshold(200_000)


@contextmanager
def rare_garbage_collection() -> Iterator[None]:
    """Like ``collect_garbage_rarely``, for a process that goes on to other work."""
    thresholds = gc.get_threshold()
    collect_garbage_rarely()
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


def _set_up() -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    collect_garbage_rarely()
    django.setup()
    collect_garbage_rarely()


class Workers:
    """They only save time: while they start, and if they fail, the calling process does the work."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._tasks = 0
        self._pool: ProcessPoolExecutor | None = None
        self._started: list[Future[int]] = []

    def map(self, work: Callable[[_Task], _Result], tasks: Iterable[_Task]) -> Iterator[_Result]:
        """``work`` must have no side effects, as a task may be done twice."""
        queue: deque[tuple[_Task, Future[_Result] | None]] = deque()

        def oldest() -> _Result:
            task, future = queue.popleft()
            return future.result() if future and not future.exception() else work(task)

        for task in tasks:
            future = self._submit(work, task)
            queue.append((task, future))
            while len(queue) > (2 * self._count if future else 0):
                yield oldest()
        while queue:
            yield oldest()

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)

    def _submit(self, work: Callable[[Any], _Result], task: object) -> Future[_Result] | None:
        self._tasks += 1
        # No processes may be left to start, or the pool may have broken.
        with suppress(OSError, RuntimeError):
            if self._count and self._tasks == TASKS_BEFORE_START + 1:
                self._start()
            if self._pool and any(started.done() for started in self._started):
                return self._pool.submit(work, task)
        return None

    def _start(self) -> None:
        # Unlike a forked child, a spawned one inherits neither the database connection nor any lock.
        self._pool = ProcessPoolExecutor(self._count, multiprocessing.get_context("spawn"), _set_up)
        # It does inherit the signal mask, which leaves Ctrl-C to the parent.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            self._started = [self._pool.submit(os.getpid) for _ in range(self._count)]
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
