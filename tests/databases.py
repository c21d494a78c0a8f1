"""Databases on the tests' own server, for commands that reach them through DATABASE_URL."""

import os
from contextlib import contextmanager
from urllib.parse import urlencode

from django.db import connection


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
