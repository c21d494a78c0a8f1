"""Timing commands and servers. All load goes to the loopback address, and stops by itself."""

import os
import re
import socket
import statistics
import subprocess
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from http.client import HTTPConnection
from pathlib import Path
from typing import NamedTuple

HOST = "127.0.0.1"
LOAD_SECONDS = 5

# Each line of the file is a path. An answer is right if it is a 200 that holds the marker.
_SCRIPT = """
local paths, marker, threads = {}, nil, {}
wrong = 0
function setup(thread) table.insert(threads, thread) end
function init(args)
  for path in io.lines(args[1]) do paths[#paths + 1] = wrk.format("GET", path) end
  marker = args[2]
end
function request() return paths[math.random(#paths)] end
function response(status, headers, body)
  if status ~= 200 or not body:find(marker, 1, true) then wrong = wrong + 1 end
end
function done(summary)
  local errors = summary.errors
  local failed = threads[1]:get("wrong") + errors.connect + errors.read + errors.write + errors.timeout
  io.write(string.format("RESULT %d %d %d\\n", summary.requests, summary.duration, failed))
end
"""


class WrongAnswerError(Exception):
    """A fast wrong answer is no result."""


def expect(holds: object, what: str) -> None:
    if not holds:
        raise WrongAnswerError(what)


class Run(NamedTuple):
    seconds: float
    #: The peak resident memory of the largest process.
    megabytes: int
    output: str


def _peak_kilobytes(pid: int) -> int:
    """Of a process and its descendants. Being daemons, PostgreSQL's are not among them."""
    with suppress(OSError, TypeError):
        own = int(re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[1])  # type: ignore[index]
        children = [
            int(child)
            for task in Path(f"/proc/{pid}/task").iterdir()
            for child in (task / "children").read_text().split()
        ]
        return max([own, *map(_peak_kilobytes, children)])
    return 0


def run(
    command: Sequence[str | Path],
    folder: Path,
    environment: Mapping[str, str] | None = None,
    meanwhile: Callable[[], object] = lambda: None,
) -> Run:
    log = folder / "command.log"
    with log.open("w") as errors:
        started, peak = time.perf_counter(), 0
        process = subprocess.Popen(
            command,
            cwd=folder,
            env={**os.environ, **(environment or {})},
            stdout=subprocess.PIPE,
            stderr=errors,
            text=True,
        )
        while True:
            peak = max(peak, _peak_kilobytes(process.pid))
            try:
                output, _ = process.communicate(timeout=0.25)
                break
            except subprocess.TimeoutExpired:
                meanwhile()
        seconds = time.perf_counter() - started
    expect(process.returncode == 0, f"{command[0]} failed: {log.read_text()[-2000:]}")
    return Run(seconds, peak // 1024, output)


def free_port() -> int:
    with socket.create_server((HOST, 0)) as server:
        return int(server.getsockname()[1])


@contextmanager
def serving(
    command: Sequence[str | Path], port: int, folder: Path, environment: Mapping[str, str] | None = None
) -> Iterator[None]:
    with (folder / "server.log").open("w") as log:
        process = subprocess.Popen(
            command, cwd=folder, env={**os.environ, **(environment or {})}, stdout=log, stderr=log
        )
        try:
            deadline = time.monotonic() + 120
            while True:
                expect(
                    process.poll() is None and time.monotonic() < deadline,
                    f"{command[0]} did not start: see {log.name}",
                )
                with suppress(OSError), socket.create_connection((HOST, port)):
                    break
                time.sleep(0.1)
            yield
        finally:
            process.terminate()
            process.wait()


class Client:
    def __init__(self, port: int, headers: Mapping[str, str] | None = None) -> None:
        self._connection = HTTPConnection(HOST, port, timeout=120)
        self._headers = dict(headers or {})

    def ask(self, path: str, body: bytes | None = None, *, statuses: Sequence[int] = (200, 201)) -> str:
        method, kind = ("GET", {}) if body is None else ("POST", {"Content-Type": "application/json"})
        try:
            self._connection.request(method, path, body, self._headers | kind)
            response = self._connection.getresponse()
        except ConnectionError:  # The server has closed an idle connection.
            self._connection.close()
            self._connection.request(method, path, body, self._headers | kind)
            response = self._connection.getresponse()
        text = response.read().decode()
        expect(response.status in statuses, f"{path} answered {response.status}: {text[:300]}")
        return text

    def milliseconds(self, path: str, expected: str, body: bytes | None = None) -> float:
        started = time.perf_counter()
        text = self.ask(path, body)
        elapsed = time.perf_counter() - started
        expect(expected in text, f"{path} does not hold {expected!r}")
        return elapsed * 1000

    def median(self, cases: Sequence[tuple[str, str]]) -> float:
        """Of one request at a time, each a path with what its answer must hold, after a round to warm up."""
        for case in cases:
            self.milliseconds(*case)
        return statistics.median(self.milliseconds(*case) for case in cases)


def requests_a_second(
    port: int, paths: Sequence[str], marker: str, folder: Path, token: str = ""
) -> list[float]:
    """Three runs of ``wrk -t1 -c8`` on random paths, after one to warm up."""
    (folder / "load.lua").write_text(_SCRIPT)
    (folder / "paths.txt").write_text("\n".join(paths))
    rates = []
    for seconds in (LOAD_SECONDS // 2, *[LOAD_SECONDS] * 3):
        command = [
            "wrk",
            "-t1",
            "-c8",
            f"-d{seconds}s",
            *(["-H", f"Authorization: Bearer {token}"] if token else []),
            "-s",
            "load.lua",
            f"http://{HOST}:{port}",
            "--",
            "paths.txt",
            marker,
        ]
        requests, microseconds, failed = map(int, run(command, folder).output.partition("RESULT")[2].split())
        expect(requests and not failed, f"{failed} of {requests} answers under load were wrong")
        rates.append(requests / microseconds * 1e6)
    return rates[1:]
