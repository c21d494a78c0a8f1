"""Databases that Keytitle cannot use. The commands reach the tests' own server through DATABASE_URL."""

import os
from urllib.parse import urlencode

import pytest
from django.core.management import CommandError
from django.db import connection

from config.database.session import database
from tests.processes import keytitle

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.mark.parametrize(
    ("encoding", "options", "message"),
    [
        ("SQL_ASCII", "", "The database's encoding is SQL_ASCII"),
        ("UTF8", "-csearch_path=pg_catalog", "Cannot set up the database's tables: permission denied"),
    ],
)
def test_an_unfit_database_is_one_line(tmp_path, encoding, options, message):
    name = f"unfit_{os.getpid()}"
    ours = {key.lower(): connection.settings_dict[key] for key in ("HOST", "PORT", "USER", "PASSWORD")}
    query = urlencode({key: value for key, value in (ours | {"options": options}).items() if value})
    with connection.cursor() as cursor:
        cursor.execute(f"CREATE DATABASE {name} TEMPLATE template0 ENCODING {encoding} LOCALE 'C'")
        try:
            result = keytitle(tmp_path, "verify", DATABASE_URL=f"postgresql:///{name}?{query}")
        finally:
            cursor.execute(f"DROP DATABASE {name} WITH (FORCE)")
    [line] = result.stderr.splitlines()
    assert (result.returncode, message in line) == (1, True), line


def test_losing_the_database_in_a_command_is_one_line(settings):
    settings.KEYTITLE_EMBEDDED_DATABASE = False
    with pytest.raises(CommandError, match="not available: terminating connection"), database(migrate=False):
        connection.cursor().execute("SELECT pg_terminate_backend(pg_backend_pid())")
