"""Databases on the tests' own server: reaching them through DATABASE_URL, and setting them back."""

import os
from contextlib import contextmanager
from urllib.parse import urlencode

from django.contrib.contenttypes.models import ContentType
from django.db import connection, transaction


def parameters():
    """How libpq reaches the server."""
    given = {key.lower(): connection.settings_dict[key] for key in ("HOST", "PORT", "USER", "PASSWORD")}
    return {key: value for key, value in given.items() if value}


def url_of(name=None, **more):
    query = urlencode(parameters() | {key: value for key, value in more.items() if value})
    return f"postgresql:///{name or connection.settings_dict['NAME']}?{query}"


@contextmanager
def empty_database(encoding="UTF8"):
    name = f"empty_{os.getpid()}"
    connection.cursor().execute(f"CREATE DATABASE {name} TEMPLATE template0 ENCODING {encoding} LOCALE 'C'")
    try:
        yield name
    finally:
        connection.cursor().execute(f"DROP DATABASE {name} WITH (FORCE)")


class Snapshot:
    """The rows that the test database has now."""

    def __init__(self):
        self._rows = {}
        with connection.cursor() as cursor:
            for table in connection.introspection.django_table_names(only_existing=True):
                with cursor.copy(f"COPY {table} TO STDOUT") as copy:
                    self._rows[table] = b"".join(copy)

    def restore(self):
        """Needs a superuser, who can switch off the triggers that guard the history and the ledger."""
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(f"LOCK {', '.join(self._rows)}; SET LOCAL session_replication_role = replica")
            cursor.execute("; ".join(f"DELETE FROM {table}" for table in self._rows))
            for table, rows in self._rows.items():
                if rows:
                    with cursor.copy(f"COPY {table} FROM STDIN") as copy:
                        copy.write(rows)
                    # A test that restores a backup may have set the table's ids back.
                    for sequence in connection.introspection.get_sequences(cursor, table):
                        cursor.execute(f"SELECT setval(%s, max(id)) FROM {table}", [sequence["name"]])
        ContentType.objects.clear_cache()
