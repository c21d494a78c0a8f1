import os
import re
import signal
import socket
import subprocess
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from types import SimpleNamespace

from config.runtime.database.cluster import Cluster
from tests.processes import KEYTITLE, environment, keytitle, wait_until


@contextmanager
def serving(data, *options, **variables):
    command = [KEYTITLE, "serve", "--port=0", "--workers=1", *options]
    with subprocess.Popen(
        command, env=environment(data, **variables), stdout=subprocess.PIPE, text=True
    ) as process:
        try:
            output = ""
            while not (address := re.search(r"http://127.0.0.1:(\d+)/", output)):
                line = process.stdout.readline()
                assert line, output
                output += line
            logins = dict(re.findall(r"user: (\S+) +password: (\S+)", output))
            yield SimpleNamespace(process=process, port=int(address[1]), logins=logins)
        finally:
            process.terminate()


def status(server, path="/healthz", **headers):
    connection = HTTPConnection("127.0.0.1", server.port, timeout=30)
    try:
        connection.request("GET", path, headers=headers)
        return connection.getresponse().status
    except ConnectionError:
        return None
    finally:
        connection.close()


def chunked(server, chunks):
    with closing(HTTPConnection("127.0.0.1", server.port, timeout=60)) as connection:
        connection.request("POST", "/api/v1/issn", iter(chunks), {"Content-Type": "application/json"})
        return connection.getresponse().status


def test_a_register_from_first_start_through_faults_to_restart(tmp_path, tmp_path_factory, monkeypatch):
    elsewhere = tmp_path_factory.mktemp("another-project")
    (elsewhere / "config.py").write_text("raise SystemExit('This is not ours.')")
    monkeypatch.chdir(elsewhere)
    cluster = Cluster(tmp_path)
    with serving(tmp_path) as server:
        assert list(server.logins) == ["admin"]
        assert status(server) == status(server, "/static/admin/css/base.css") == 200
        assert chunked(server, [b'{"issns": ', b'["1343-9006"]}']) == 200
        assert (tmp_path / "secret-key").stat().st_mode & 0o777 == 0o600

        assert keytitle(tmp_path, "add_token", "admin").returncode == 0
        assert status(server) == 200

        pid_file = cluster.folder / "postmaster.pid"
        os.kill(int(pid_file.read_text().split()[0]), signal.SIGKILL)
        wait_until(lambda: "automatic recovery" in cluster.log.read_text() and status(server) == 200)

        server.process.terminate()
        assert server.process.wait(60) == 0
        assert status(server) is None
        assert not cluster.is_running()
        assert not pid_file.exists()

    with serving(tmp_path) as server:
        assert server.logins == {}
        server.process.kill()
        wait_until(lambda: status(server) is None)

    assert keytitle(tmp_path, "add_token", "admin").returncode == 0
    wait_until(lambda: not cluster.is_running())


def test_the_demo_is_separate_and_stops_on_ctrl_c(tmp_path):
    with serving(tmp_path, "--demo") as server:
        assert list(server.logins) == ["reader", "cataloguer", "issn-centre", "admin"]
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(60) == 0
    assert [path.name for path in tmp_path.iterdir()] == ["demo"]
    assert not Cluster(tmp_path / "demo").is_running()


def test_a_port_in_use_is_one_line(tmp_path):
    with socket.create_server(("127.0.0.1", 0), reuse_port=True) as other:
        port = other.getsockname()[1]
        result = keytitle(tmp_path, "serve", f"--port={port}")
    [line] = result.stderr.splitlines()
    assert result.returncode == 1
    assert line.endswith(f"Cannot listen on 127.0.0.1:{port}: Address already in use.")
