"""Running hand-written SQL, and reading a large table in batches."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from django.db import connection
from django.db.models import QuerySet


def execute(statement: str, params: Any = None) -> int:
    """Returns how many rows it changed."""
    with connection.cursor() as cursor:
        cursor.execute(statement, params)
        return cursor.rowcount


def rows(query: str, params: Any = None) -> list[tuple[Any, ...]]:
    with connection.cursor() as cursor:
        cursor.execute(query, params)
        return cursor.fetchall()


def column(query: str, params: Any = None) -> list[Any]:
    return [row[0] for row in rows(query, params)]


def value(query: str, params: Any = None) -> Any:
    """None if there is no row."""
    return next(iter(column(query, params)), None)


def copy_into(table: str, columns: Iterable[str], new_rows: Sequence[Sequence[Any]]) -> None:
    if new_rows:
        statement = f"COPY {table} ({', '.join(columns)}) FROM STDIN"
        with connection.cursor() as cursor, connection.wrap_database_errors, cursor.copy(statement) as copy:
            for row in new_rows:
                copy.write_row(row)


def in_batches(found: QuerySet[Any, Any], size: int) -> Iterator[Any]:
    """In the order of ids, with no cursor, because a download gives its connection back while it waits."""
    last = 0
    while batch := deque(found.filter(pk__gt=last).order_by("pk")[:size]):
        last = batch[-1].pk
        # Each is dropped at once: holding a batch of parsed records makes a long export ever slower.
        while batch:
            yield batch.popleft()
