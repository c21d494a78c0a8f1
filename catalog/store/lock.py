"""Writers take turns.

One lock for the whole register makes every check against other serials exact (ISSNs, key titles,
the next free number), and makes the order of changes the order of commits, which feeds rely on.
An edit holds it for milliseconds and an import for one batch. Readers never wait for it.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection, transaction

WRITE_LOCK = 0x4B65797469746C65


@contextmanager
def writing() -> Iterator[None]:
    """A transaction in which no one else writes. Use it to read, decide and save as one step."""
    with transaction.atomic():
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [WRITE_LOCK])
        yield
