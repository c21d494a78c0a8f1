"""Requests go through the WSGI application. Its counts outlast a test, so tests look at what was added."""

import math
import os
import re
import signal
import socket
import struct
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from types import SimpleNamespace

import httpx
import pytest
from django.conf import settings
from django.db import connection
from django.test import RequestFactory
from django.utils import timezone
from prometheus_client.openmetrics import parser as openmetrics
from prometheus_client.parser import text_string_to_metric_families

from catalog.accounts import tokens
from catalog.models import HarvestSource, sql
from config.runtime.metrics import counting, scrape, sharing
from config.wsgi import application
from issn.models.letters import Letter
from tests.config.runtime.test_outages import database_down
from tests.config.runtime.test_serve import serving
from tests.issn.blocks import add_block, assigned
from tests.processes import keytitle, wait_until
from tests.stalled import stalled_writer

commits = pytest.mark.django_db(transaction=True)
LOOK_UP = "/api/v1/issn/1343-9006"
RULES = settings.BASE_DIR / "deploy" / "alerts.yml"


def send(path, token="", method="GET", data="", **headers):
    if token:
        headers["Authorization"] = f"Bearer {token}"
    request = RequestFactory(headers=headers).generic(method, path, data, "application/json")
    answer = SimpleNamespace()

    def start(status, headers):
        answer.status, answer.headers = int(status[:3]), dict(headers)

    body = application(request.environ, start)
    answer.text = b"".join(body).decode()
    getattr(body, "close", lambda: None)()
    return answer


class Figures:
    """`figures("jobs_waiting")` is the sum of the samples with that name and any labels given."""

    def __init__(self, text):
        self.samples = [one for family in text_string_to_metric_families(text) for one in family.samples]
        self.names = {one.name for one in self.samples}

    def __call__(self, name, **labels):
        return sum(
            one.value
            for one in self.samples
            if one.name == f"keytitle_{name}" and labels.items() <= one.labels.items()
        )


@pytest.fixture
def token(administrator):
    return tokens.issue(administrator, read_only=True)[1]


@pytest.fixture
def figures(token):
    def read():
        answer = send("/metrics", token)
        assert answer.status == 200
        return Figures(answer.text)

    return read


@commits
@pytest.mark.parametrize("public", [True, False])
def test_only_an_administrators_token_reads_them(settings, public, token, centre, administrator, client_as):
    settings.KEYTITLE_PUBLIC_READING = public
    revoked, secret = tokens.issue(administrator)
    assert send("/metrics", secret).status == 200
    tokens.revoke(revoked)
    refusals = [send("/metrics", one) for one in ("", "wrong", secret, tokens.issue(centre)[1])]
    assert [answer.status for answer in refusals] == [401, 401, 401, 403]
    assert refusals[0].headers["WWW-Authenticate"].startswith("Bearer")
    assert not any("keytitle_" in answer.text for answer in refusals)
    assert client_as(administrator).get("/metrics").status_code == 401
    answer = send("/metrics", token)
    assert answer.headers["Content-Type"].startswith("text/plain; version=0.0.4")
    assert "no-store" in answer.headers["Cache-Control"]
    assert all(name.startswith("keytitle_") for name in Figures(answer.text).names)


@commits
def test_prometheus_gets_the_format_it_prefers(token):
    send(LOOK_UP)
    answer = send("/metrics", token, Accept="application/openmetrics-text;version=1.0.0,text/plain;q=0.5")
    types = {family.name: family.type for family in openmetrics.text_string_to_metric_families(answer.text)}
    assert types["keytitle_http_requests"] == "counter"
    assert types["keytitle_http_request_duration_seconds"] == "histogram"


@commits
@pytest.mark.parametrize(
    ("request_", "route", "method", "status"),
    [
        ({"path": LOOK_UP}, "api-look-up", "GET", "404"),
        ({"path": "/api/v1/issn/x"}, "api-look-up", "GET", "400"),
        ({"path": "/api/v1/serials?q=a"}, "api-serials", "GET", "200"),
        ({"path": "/api/v1/serials", "method": "POST"}, "api-serials", "POST", "401"),
        ({"path": "/healthz", "method": "HEAD"}, "healthz", "HEAD", "200"),
        ({"path": "/made-up", "method": "MADE-UP"}, "none", "other", "404"),
        ({"path": "/", "Referer": "\x00"}, "none", "GET", "400"),
    ],
)
def test_each_way_in_is_counted_once(figures, request_, route, method, status):
    send(**request_)  # The middleware may now be asked, which is no request.
    before = figures()
    for _ in range(3):
        send(**request_)
    after = figures()

    def added(name, **labels):
        return after(name, **labels) - before(name, **labels)

    assert added("http_requests_total", route=route, method=method, status=status) == 3
    assert added("http_requests_total") == 4  # With the first scrape.
    assert added("http_request_duration_seconds_count", route=route) == 3
    assert added("http_request_duration_seconds_sum", route=route) > 0


@commits
def test_times_fall_into_their_buckets_and_a_crash_is_a_500(figures, monkeypatch):
    def crash(environ, start_response):
        environ[counting.ROUTE] = "crash"
        start_response("200 OK", [])
        raise RuntimeError

    with monkeypatch.context() as patch:
        patch.setattr(counting, "perf_counter", iter([0, 0.5, 0, 99, 0, 0.25, 0, 0.375]).__next__)
        for _ in range(4):
            with pytest.raises(RuntimeError):
                counting.counted(crash)({"REQUEST_METHOD": "GET"}, lambda *_: None)
    found = figures()
    name, bounds = "http_request_duration_seconds", ("0.1", "0.25", "0.5", "30.0", "+Inf")
    assert [found(f"{name}_bucket", route="crash", le=le) for le in bounds] == [0, 1, 3, 3, 4]
    assert found(f"{name}_sum", route="crash") == 100.125
    assert found("http_requests_total", route="crash", status="500") == 4


@commits
def test_waits_for_the_write_lock(figures, cataloguer, settings):
    secret = tokens.issue(cataloguer)[1]

    def save():
        return send("/api/v1/serials", secret, "POST", '{"title": "Late"}').status

    def added(name):
        return figures()(f"write_lock_{name}") - before(f"write_lock_{name}")

    before = figures()
    assert (save(), added("wait_seconds_count")) == (201, 0)
    with ThreadPoolExecutor(6) as threads:
        with stalled_writer():
            saves = [threads.submit(save) for _ in range(6)]
            # Four wait in the database, and two without a connection.
            wait_until(
                lambda: ((now := figures())("write_lock_waiting"), now("pool_connections_in_use")) == (6, 4)
            )
        assert [one.result() for one in saves] == [201] * 6
    assert [added(name) for name in ("waiting", "wait_seconds_count", "refusals_total")] == [0, 6, 0]
    settings.KEYTITLE_SAVE_WAIT_SECONDS = 0.1
    before = figures()
    with stalled_writer():
        assert save() == 503
    assert [added(name) for name in ("waiting", "wait_seconds_count", "refusals_total")] == [0, 1, 1]
    assert added("wait_seconds_sum") > 0.05
    assert (before("pool_connections_in_use"), before("pool_connections_limit")) == (0, 12)


@commits
def test_the_state_of_the_register(figures, monkeypatch):
    empty = figures()
    assert (empty("issns_free"), empty("issn_blocks"), empty("backup_age_seconds")) == (0, 0, math.inf)
    add_block(10)
    assigned("Erste")
    sql.execute("DELETE FROM procrastinate_jobs")
    sql.execute(
        """
        INSERT INTO procrastinate_jobs (queue_name, task_name, status, scheduled_at)
        VALUES ('q', 't', 'todo', NULL), ('q', 't', 'todo', now() - interval '1 hour'),
               ('q', 't', 'todo', now() + interval '1 hour'), ('q', 't', 'failed', NULL)
        """
    )
    for state in ("waiting", "waiting", "waiting", "refused", "sent"):
        Letter.objects.create(state=state)
    hour_ago = timezone.now() - timedelta(hours=1)
    monkeypatch.setattr(scrape.runs, "last_success", lambda: hour_ago)
    source = HarvestSource.objects.create
    good = source(url="http://name:secret@127.0.0.1/?key=secret", hours=2, last_success=hour_ago)
    new = source(url="http://[broken", hours=2)
    source(url="http://127.0.0.1/paused", hours=2, paused=True)
    source(url="http://127.0.0.1/on-request")

    found = figures()
    expected = {
        "database_up": 1,
        "issns_free": 9,
        "issn_blocks": 1,
        "issns_low_stock": 200,
        "jobs_waiting": 2,
        "jobs_failed": 1,
        "letters_waiting": 3,
        "letters_refused": 1,
        "harvest_interval_seconds": 2 * 7200,
    }
    assert {name: found(name) for name in expected} == expected
    assert 1 <= found("database_connections") < found("database_connections_limit")
    assert 3600 <= found("backup_age_seconds") < 4000
    assert 3600 <= found("harvest_age_seconds", source=str(good.pk), host="127.0.0.1") < 4000
    assert found("harvest_age_seconds", source=str(new.pk)) == math.inf
    assert "secret" not in str(found.samples)


@commits
def test_an_outage_is_told_only_to_a_token_that_was_just_accepted(
    figures, token, administrator, tmp_path, monkeypatch
):
    unused, (revoked, refused) = tokens.issue(administrator)[1], tokens.issue(administrator)
    assert send("/metrics", refused).status == 200
    tokens.revoke(revoked)
    assert send("/metrics", refused).status == 401
    assert figures()("database_up") == 1
    connection.close()
    with database_down(tmp_path):
        found = figures()
        assert [send("/metrics", one).status for one in ("", "wrong", unused, refused)] == [
            401,
            503,
            503,
            503,
        ]
        monkeypatch.setattr(scrape, "GRACE_SECONDS", 0)
        assert send("/metrics", token).status == 503
    assert "keytitle_database_up" in found.names
    assert (found("database_up"), found("web_processes")) == (0, 1)
    assert "keytitle_issns_free" not in found.names


@commits
def test_every_metric_in_the_rules_and_the_manual_is_served(figures):
    HarvestSource.objects.create(url="http://127.0.0.1/", hours=1)
    send(LOOK_UP)
    served = figures().names
    in_rules = set(re.findall(r"\bkeytitle_\w+", RULES.read_text()))
    assert len(in_rules) > 20
    assert in_rules <= served
    section = (settings.BASE_DIR / "docs" / "operations.md").read_text().split("## Monitoring")[1]
    cells = re.findall(r"^\| (`[^|]+)", section.split("\n## ")[0], re.MULTILINE)
    described = {f"keytitle_{name}" for name in re.findall(r"`(\w+)`", "".join(cells))}
    assert described == {re.sub("_(bucket|sum|count)$", "", name) for name in served}


@commits
def test_promtool_accepts_the_metrics_and_the_rules(require_tool, token):
    send(LOOK_UP)
    text, cases = send("/metrics", token).text, Path(__file__).with_name("alert_cases.yml")
    for command in (["check", "metrics"], ["check", "rules", RULES], ["test", "rules", cases]):
        result = subprocess.run(
            [require_tool("promtool"), *command], input=text, capture_output=True, text=True, check=False
        )
        assert result.returncode == 0, result.stdout + result.stderr
    assert set(re.findall(r"alert: (\w+)", RULES.read_text())) == set(
        re.findall(r'alertname="(\w+)"', cases.read_text())
    )


_ANOTHER_SERVER = """
import os, shutil, sys
from types import SimpleNamespace
import django
django.setup()
from config.runtime.metrics import counting

def request():
    counting.counted(lambda environ, start: start("200 OK", []))({"REQUEST_METHOD": "GET"}, lambda *_: None)

def show():
    found = {one.name: one.value for family in counting.publisher.collect() for one in family.samples}
    print(found.get("keytitle_http_requests_total"), found.get("keytitle_web_processes"), flush=True)

request()
show()
request()
if not os.fork():
    request()
    sys.exit()
os.wait()
show()
usage, shutil.disk_usage = shutil.disk_usage, lambda _: SimpleNamespace(free=0)
request()
show()
show()
shutil.disk_usage = usage
show()
with counting.publisher._lock:
    shutil.rmtree(counting.publisher.folder)
request()
show()
print(counting.publisher.folder)
"""


@pytest.mark.parametrize("shared", [True, False])
def test_under_another_server_through_a_fork_a_full_disk_and_a_lost_folder(tmp_path, shared):
    variables = {**os.environ, "DJANGO_SETTINGS_MODULE": "config.settings"}
    variables |= {sharing.FOLDER: str(tmp_path / "m")} if shared else {}
    command = [sys.executable, "-c", _ANOTHER_SERVER]
    result = subprocess.run(command, env=variables, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stderr
    *lines, folder = result.stdout.splitlines()
    assert lines == ["1.0 1.0", "3.0 1.0", "None None", "None None", "4.0 1.0", "1.0 1.0"]
    assert result.stderr.count("There is no room") == 1
    assert Path(folder).exists() == shared


def folder_of(server):
    for descriptor in Path(f"/proc/{server.process.pid}/fd").iterdir():
        with suppress(OSError):
            if "keytitle-metrics-" in (target := descriptor.readlink()).name:
                return target
    return pytest.fail("The server has no folder for its metrics.")


def process_at(address):
    with socket.socket(socket.AF_UNIX) as call:
        call.connect(str(address))
        return struct.unpack("3i", call.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, 12))[0]


def test_two_processes_through_a_kill_and_a_restart(tmp_path):
    def get(path):
        with suppress(httpx.TransportError):
            headers = {"Authorization": f"Bearer {token}", "Connection": "close"}
            return client.get(f"http://127.0.0.1:{server.port}{path}", headers=headers).text
        return ""

    def figures():
        return Figures(get("/metrics"))

    def look_ups():
        return figures()("http_requests_total", route="api-look-up")

    with httpx.Client(trust_env=False, timeout=30) as client:
        with serving(tmp_path, "--workers=2") as server:
            token = keytitle(tmp_path, "add_token", "admin", "--read-only").stdout.split()[-1]
            wait_until(lambda: figures()("web_processes") == 2 and figures()("job_workers") == 1)
            with ThreadPoolExecutor(4) as threads:
                assert all(threads.map(get, [LOOK_UP] * 100))
            assert [look_ups() for _ in range(5)] == [100] * 5

            folder = folder_of(server)
            killed = process_at(folder / "0.socket")
            os.kill(killed, signal.SIGKILL)
            wait_until(lambda: not Path(f"/proc/{killed}").exists() and figures()("web_processes") == 2)
            assert get(LOOK_UP)
            assert (look_ups(), figures()("pool_connections_limit")) == (101, 24)

            server.process.kill()
            wait_until(lambda: not get("/healthz"))
        wait_until(lambda: sharing._remove_abandoned(folder.parent) or not folder.exists())
        with serving(tmp_path, "--no-job-worker") as server:
            folder = folder_of(server)
            assert (look_ups(), figures()("web_processes")) == (0, 1)
        assert not folder.exists()


def test_a_new_folder_replaces_the_abandoned_and_leaves_those_in_use():
    with sharing.new_folder() as in_use:
        abandoned = in_use.with_name(f"{in_use.name}-abandoned")
        abandoned.mkdir()
        with sharing.new_folder() as new:
            assert (in_use.exists(), abandoned.exists()) == (True, False)
            assert new.stat().st_mode & 0o777 == 0o700
