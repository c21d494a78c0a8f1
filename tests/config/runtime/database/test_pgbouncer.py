"""Behind a real PgBouncer, which hands each transaction to the next of its sessions."""

import json
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from itertools import product
from pathlib import Path

import psycopg
import pytest

from config.runtime.database.cluster import PORT, USER, Cluster
from config.runtime.database.embedded import EmbeddedDatabase
from config.runtime.database.machine import Account
from tests.config.runtime.database.test_embedded import query
from tests.config.runtime.test_serve import serving, status
from tests.processes import keytitle, wait_until

SAMPLES = Path(__file__).parents[4] / "config/demo/samples.pica3"
SESSIONS = 2


@pytest.fixture
def server(require_tool):
    """A folder with an empty PostgreSQL, and PgBouncer's socket in `pgbouncer/`."""
    program = require_tool("pgbouncer", "/usr/sbin/pgbouncer")
    with ExitStack() as stack:
        # PgBouncer does not run as root either, and could not pass through pytest's private folders.
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        folder.chmod(0o755)
        stack.enter_context(EmbeddedDatabase(folder, durable=False))
        (home := folder / "pgbouncer").mkdir()
        target = f"host={Cluster(folder).socket_folder} port={PORT} user={USER} dbname=postgres"
        (home / "ini").write_text(f"""
[databases]
register = {target} pool_mode=transaction
statements = {target} pool_mode=statement
[pgbouncer]
unix_socket_dir = {home}
auth_type = any
default_pool_size = {SESSIONS}
server_round_robin = 1
""")
        account = Account.for_cluster(Cluster(folder).folder)
        account.take_ownership(home)
        process = stack.enter_context(
            subprocess.Popen([program, "-q", home / "ini"], **account.process_options)
        )
        stack.callback(process.kill)
        wait_until((home / ".s.PGSQL.6432").exists)
        yield folder


def url(server, name="register"):
    return f"postgresql:///{name}?host={server}/pgbouncer&port=6432&user={USER}"


def test_a_register_works_in_transaction_mode(server, tmp_path):
    def run(*arguments):
        result = keytitle(tmp_path, *arguments, DATABASE_URL=url(server))
        assert result.returncode == 0, result.stderr
        return result.stdout

    with ExitStack() as stack:  # With every session open, no two transactions in a row get the same.
        for _ in range(SESSIONS):
            stack.enter_context(psycopg.connect(url(server))).execute("SELECT 1")
    with ThreadPoolExecutor(SESSIONS + 1) as threads:
        list(threads.map(lambda n: run("add_user", f"user{n}", "--role=reader"), range(SESSIONS + 1)))
    assert query(server, "SELECT count(*) FROM auth_user") == SESSIONS + 1

    backup, dump = str(tmp_path / "backup.zip"), tmp_path / "dump.json"
    commands = [
        ["import_records", str(SAMPLES)],
        ["backup", backup],
        ["restore", "--overwrite", backup],
        ["reindex"],
        ["dumpdata", "catalog.revision", "-o", str(dump)],  # It uses `QuerySet.iterator`.
    ]
    script = f"""
from django.core.management import call_command
from config.tasks import clear_expired_sessions
for command in {commands}:
    call_command(*command)
clear_expired_sessions.defer(timestamp=0)
"""
    assert "left to the survey" not in run("shell", "-c", script)
    assert len(json.loads(dump.read_text())) >= query(server, "SELECT count(*) FROM catalog_serial") > 0
    waiting = "SELECT count(*) FROM procrastinate_jobs WHERE task_name LIKE '%clear_expired_sessions'"
    assert query(server, waiting) == 1

    bearer = f"Bearer {run('add_token', 'user0').split()[-1]}"
    with serving(tmp_path, DATABASE_URL=url(server)) as web:
        for path, headers in product(["/api/v1/issn/1343-9006", "/sru"], [{}, {"Authorization": bearer}]):
            assert {status(web, path, **headers) for _ in range(4 * SESSIONS)} == {200}
        assert status(web) == status(web, "/api/v1/serials") == 200
        wait_until(lambda: query(server, waiting) == 0)
        refused = keytitle(tmp_path, "restore", "--overwrite", backup, DATABASE_URL=url(server))
        assert "This register is in use: a server on" in refused.stderr

    assert query(server, "SELECT count(*) FROM pg_locks WHERE locktype = 'advisory'") == 0
    with ExitStack() as stack:
        for _ in range(SESSIONS):
            session = stack.enter_context(psycopg.connect(url(server)))
            assert session.execute("SELECT pg_listening_channels()").fetchall() == []
            assert session.execute("SELECT name FROM pg_cursors").fetchall() == []
            assert (
                session.execute(
                    "SELECT name FROM pg_settings WHERE source = 'session' AND name LIKE '%timeout'"
                ).fetchall()
                == []
            )


def test_statement_mode_is_refused_with_the_reason(server, tmp_path):
    result = keytitle(tmp_path, "serve", "--port=0", DATABASE_URL=url(server, "statements"))
    [line] = result.stderr.splitlines()
    assert result.returncode == 1
    assert "transaction blocks not allowed in statement pooling mode" in line
