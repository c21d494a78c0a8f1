"""Databases that Keytitle cannot use. The commands reach the tests' own server through DATABASE_URL."""

import subprocess
import sys

import psycopg
import pytest
from django.core.management import CommandError
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from catalog.models import Serial
from catalog.store.database import UnknownSchemaError
from config.runtime.database.session import database
from tests.databases import empty_database, url_of
from tests.processes import KEYTITLE, environment, keytitle, wait_until
from tests.records import stored

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.mark.parametrize(
    ("encoding", "options", "message"),
    [
        ("SQL_ASCII", "", "The database's encoding is SQL_ASCII"),
        ("UTF8", "-csearch_path=pg_catalog", "Cannot set up the database's tables: permission denied"),
    ],
)
def test_an_unfit_database_is_one_line(tmp_path, encoding, options, message):
    with empty_database(encoding) as name:
        result = keytitle(tmp_path, "shell", "-c", "pass", DATABASE_URL=url_of(name, options=options))
    [line] = result.stderr.splitlines()
    assert (result.returncode, message in line) == (1, True), line


def tables_in(name):
    with psycopg.connect(url_of(name)) as other:
        return [table for (table,) in other.execute("SELECT relname FROM pg_stat_user_tables")]


def test_a_reading_command_leaves_an_empty_database_empty(tmp_path):
    with empty_database() as name:
        result = keytitle(tmp_path / "data", "backup", tmp_path / "out", DATABASE_URL=url_of(name))
        assert tables_in(name) == []
    assert result.returncode == 1
    assert f"no register in the database {name}" in result.stderr
    assert list(tmp_path.iterdir()) == []


def test_a_migration_that_fails_takes_the_earlier_ones_back(tmp_path):
    with empty_database() as name:
        with psycopg.connect(url_of(name)) as other:
            other.execute("CREATE TABLE issn_block ()")
        result = keytitle(tmp_path, "shell", "-c", "pass", DATABASE_URL=url_of(name))
        left = {table for table in tables_in(name) if not table.startswith("procrastinate")}
    assert left == {"issn_block", "django_migrations"}
    assert '"issn_block" already exists' in result.stderr


def test_a_backup_does_not_migrate(tmp_path):
    applied = MigrationRecorder(connection).migration_qs
    newest = applied.filter(app="catalog").latest("id")
    applied.filter(pk=newest.pk).delete()
    try:
        result = keytitle(tmp_path, "backup", tmp_path / "out", DATABASE_URL=url_of())
        assert result.returncode == 0, result.stderr
        assert not applied.filter(app="catalog", name=newest.name).exists()
    finally:
        newest.save()


@pytest.fixture
def later_release():
    """Calling it does what a later release's migration leaves behind."""
    recorder = MigrationRecorder(connection)
    yield lambda app="catalog": recorder.record_applied(app, "9999_later")
    recorder.migration_qs.filter(name="9999_later").delete()


@pytest.mark.parametrize("command", ["serve --port=0", "migrate", "backup {out}", "add_user x --role=reader"])
def test_commands_refuse_a_later_schema(tmp_path, later_release, command):
    later_release()
    result = keytitle(tmp_path, *command.format(out=tmp_path / "out").split(), DATABASE_URL=url_of())
    [line] = result.stderr.splitlines()
    assert result.returncode == 1
    assert "A later release of Keytitle has migrated this database (catalog.9999_later)" in line


def test_a_running_process_stops_writing_to_a_later_schema(later_release):
    later_release("an_app_of_the_operator")
    stored()
    later_release()
    with pytest.raises(UnknownSchemaError):
        stored()
    assert Serial.objects.count() == 1


_ANOTHER_SERVER = """
import sys
from wsgiref.util import setup_testing_defaults
from config.wsgi import application
for path in sys.stdin:
    setup_testing_defaults(environ := {"PATH_INFO": path.strip(), "SERVER_NAME": "localhost"})
    answer = application(environ, lambda status, *_: print(status[:3], flush=True))
    getattr(answer, "close", lambda: None)()
"""


def test_a_running_server_and_worker_give_up_a_later_schema(tmp_path, later_release):
    options = {"env": environment(tmp_path, DATABASE_URL=url_of()), "text": True, "stderr": subprocess.PIPE}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with (
        subprocess.Popen([sys.executable, "-c", _ANOTHER_SERVER], **options, **pipes) as server,
        subprocess.Popen([KEYTITLE, "worker"], **options) as worker,
    ):

        def status(path):
            print(path, file=server.stdin, flush=True)
            return int(server.stdout.readline())

        try:
            assert status("/healthz") == 200
            wait_until(lambda: connection.cursor().execute("TABLE procrastinate_workers").fetchone())
            later_release()
            wait_until(lambda: status("/healthz") == 503)
            assert status("/api/v1/serials") == status("/healthz") == 503
            assert worker.wait(60) == 1
        finally:
            worker.kill()
        assert "A later release" in worker.stderr.read()
        assert "A later release" in server.communicate()[1]


def test_losing_the_database_in_a_command_is_one_line(settings):
    settings.KEYTITLE_EMBEDDED_DATABASE = False
    with pytest.raises(CommandError, match="not available: terminating connection"), database(migrate=False):
        connection.cursor().execute("SELECT pg_terminate_backend(pg_backend_pid())")
