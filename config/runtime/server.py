"""What `keytitle serve` runs: a supervisor of the web server, the job worker and the embedded database."""

import logging
import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPException
from ipaddress import ip_address
from pathlib import Path

from django.conf import settings

from config.runtime.database.embedded import EmbeddedDatabase
from config.runtime.errors import StartupError
from config.runtime.health import UNREACHABLE
from config.runtime.metrics import sharing


@dataclass(frozen=True)
class Address:
    """Where the server listens."""

    host: str
    ip: str
    port: int

    @classmethod
    def check(cls, host: str, port: int) -> "Address":
        """Try the port first, as granian would silently share it with another granian."""
        if not 0 <= port <= 65535:
            raise StartupError(f"{port} is not a port number.")
        try:
            found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
            family, *_, target = min(found, key=lambda entry: entry[0] != socket.AF_INET)
            with socket.create_server(target, family=family) as trial:
                return cls(host, *trial.getsockname()[:2])
        except (OSError, UnicodeError) as error:
            cause = str(getattr(error, "strerror", error)).partition(" (")[0]
            raise StartupError(f"Cannot listen on {host}:{port}: {cause}.") from error

    @property
    def url(self) -> str:
        return f"http://{self.names[0]}:{self.port}/"

    @property
    def names(self) -> list[str]:
        """What browsers will send as the Host header."""
        if self._is_every_interface:
            return ["localhost", socket.gethostname()]
        return [f"[{self.host}]" if ":" in self.host else self.host]

    def answers(self) -> bool:
        loopback = "::1" if ":" in self.ip else "127.0.0.1"
        ip = loopback if self._is_every_interface else self.ip
        try:
            with closing(HTTPConnection(ip, self.port, timeout=2)) as connection:
                connection.request("GET", "/healthz", headers={"Host": "localhost"})
                response = connection.getresponse()
                # A register that cannot be written to still serves its readers.
                return response.status < 500 or (
                    response.status == 503 and UNREACHABLE.encode() not in response.read()
                )
        except (OSError, HTTPException):
            return False

    @property
    def _is_every_interface(self) -> bool:
        return ip_address(self.ip).is_unspecified


_RESTART_INTERVAL = 3
# Waits for its input to close, which happens even if we are killed, then ends its process group.
_WATCHDOG = ("/bin/sh", "-c", "read _; trap '' TERM; kill -TERM 0; sleep 20; kill -KILL 0")


class Child:
    """A child process that, with all its own children, never outlives us."""

    def __init__(self, name: str, module_and_arguments: list[str], environment: dict[str, str]) -> None:
        self.name = name
        # -P keeps a folder named `config` in the working directory from being imported.
        self._command = [sys.executable, "-P", "-m", *module_and_arguments]
        self._environment = {**os.environ, **environment}
        self._start()

    @property
    def has_ended(self) -> bool:
        return self._process.poll() is not None

    @property
    def is_due_for_restart(self) -> bool:
        return self.has_ended and time.monotonic() - self._started > _RESTART_INTERVAL

    def restart(self) -> None:
        self._kill_group()
        self._start()

    def ask_to_stop(self) -> None:
        self._process.terminate()

    def wait_or_kill(self, deadline: float) -> None:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(max(0, deadline - time.monotonic()))
        self._kill_group()

    def _start(self) -> None:
        self._started = time.monotonic()
        quiet = subprocess.DEVNULL
        self._watchdog = subprocess.Popen(
            _WATCHDOG, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet, process_group=0
        )
        self._process = subprocess.Popen(
            self._command,
            env=self._environment,
            stdin=quiet,
            stdout=sys.__stderr__,  # Standard output is for the address and the log-ins.
            process_group=self._watchdog.pid,
        )

    def _kill_group(self) -> None:
        with suppress(ProcessLookupError):
            os.killpg(self._watchdog.pid, signal.SIGKILL)
        self._watchdog.communicate()
        self._process.wait()


logger = logging.getLogger(__name__)

# Open client connections, idle ones included. Each may have a thread, so that a slow client holds up no
# other. How many of them work at once is set in catalog.web.limits.
_CLIENTS_PER_WORKER = 512
_SECONDS_TO_FINISH = 10


class Supervisor:
    """Restarts whatever has ended, until it is told to stop."""

    def __init__(
        self, address: Address, workers: int, embedded: EmbeddedDatabase | None, *, job_worker: bool
    ) -> None:
        self._address = address
        self._workers = workers
        self._embedded = embedded
        self._job_worker = job_worker
        self._children: list[Child] = []
        self._resources = ExitStack()
        self._stopping = False

    def run(self, when_ready: Callable[[], None]) -> None:
        # The handlers stay, so that a second Ctrl-C cannot cut short the database's shutdown.
        for stop in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop, self._request_stop)
        try:
            self._children.append(web := self._start_web_server())
            while not self._stopping and not self._address.answers():
                if web.has_ended:
                    raise StartupError("The web server did not start.")
                self._restart_database_if_dead()
                time.sleep(0.05)
            if not self._stopping:
                if self._job_worker:
                    self._children.append(Child("job worker", ["config", "worker"], {}))
                when_ready()
            while not self._stopping:
                self._restart_database_if_dead()
                self._restart_dead_children()
                time.sleep(0.25)
        finally:
            with self._resources:
                self._stop_children()

    def _request_stop(self, *_signal: object) -> None:
        self._stopping = True

    def _start_web_server(self) -> Child:
        options = {
            "interface": "wsgi",
            "host": self._address.ip,
            "port": self._address.port,
            "workers": self._workers,
            "blocking-threads": _CLIENTS_PER_WORKER,
            "http2-max-concurrent-streams": 10,  # The fewest allowed. Each stream may hold a thread too.
            "backpressure": _CLIENTS_PER_WORKER,
            "workers-kill-timeout": _SECONDS_TO_FINISH // 2,
            "log-level": "warning",
            "log-config": Path(__file__).with_name("granian_log.json"),
            "working-dir": settings.BASE_DIR,
        }
        arguments = [f"--{name}={value}" for name, value in options.items()]
        environment = {
            "KEYTITLE_ALLOWED_HOSTS": ",".join([*settings.ALLOWED_HOSTS, *self._address.names]),
            "KEYTITLE_DATA": str(
                settings.KEYTITLE_DATA.parent if settings.KEYTITLE_DEMO else settings.KEYTITLE_DATA
            ),
        }
        with suppress(OSError):  # The web processes log the cause, and serve all the same.
            environment[sharing.FOLDER] = str(self._resources.enter_context(sharing.new_folder()))
        # Given a module's name, granian would look in the current directory first.
        application = f"{settings.BASE_DIR / 'config' / 'wsgi.py'}:application"
        command = ["granian", *arguments, "--no-ws", "--respawn-failed-workers", application]
        return Child("web server", command, environment)

    def _restart_database_if_dead(self) -> None:
        if self._embedded:
            try:
                self._embedded.revive()
            except StartupError as error:
                logger.error("%s", error)
                time.sleep(2)

    def _restart_dead_children(self) -> None:
        for child in self._children:
            if child.is_due_for_restart:
                logger.warning("The %s has ended. Starting it again.", child.name)
                child.restart()

    def _stop_children(self) -> None:
        for child in self._children:
            child.ask_to_stop()
        deadline = time.monotonic() + _SECONDS_TO_FINISH
        for child in self._children:
            child.wait_or_kill(deadline)
