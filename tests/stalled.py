"""A writer that holds the write lock and does nothing."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from threading import Event

from django.db import connection

from catalog import store


@contextmanager
def stalled_writer(first=lambda: None):
    """It commits when the block ends, or raises what kept it from that."""
    asleep, woken = Event(), Event()

    def hold():
        with closing(connection), store.writing():
            first()
            asleep.set()
            woken.wait(120)

    with ThreadPoolExecutor(1) as threads:
        held = threads.submit(hold)
        assert asleep.wait(60), held.exception()
        try:
            yield
        finally:
            woken.set()
        held.result()


def count_of(rows):
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT count(*) FROM {rows}")
        return cursor.fetchone()[0]
