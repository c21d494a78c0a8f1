"""Keeps the web server, the job worker and the embedded database running until told to stop."""

import logging
import signal
import time
from collections.abc import Callable
from pathlib import Path

from django.conf import settings

from config.runtime.database.embedded import EmbeddedDatabase
from config.runtime.errors import StartupError
from config.runtime.server.address import Address
from config.runtime.server.child import Child

logger = logging.getLogger(__name__)

# Open client connections, idle ones included. Each may have a thread, so that a slow client holds up no
# other. How many of them work at once is set in catalog.limits.
_CLIENTS_PER_WORKER = 512
_SECONDS_TO_FINISH = 10


class Supervisor:
    def __init__(
        self, address: Address, workers: int, embedded: EmbeddedDatabase | None, *, job_worker: bool
    ) -> None:
        self._address = address
        self._workers = workers
        self._embedded = embedded
        self._job_worker = job_worker
        self._children: list[Child] = []
        self._stopping = False

    def run(self, when_ready: Callable[[], None]) -> None:
        # The handlers stay, so that a second Ctrl-C cannot cut short the database's shutdown.
        for stop in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop, self._note_stop)
        try:
            self._children.append(web := self._start_web_server())
            while not self._stopping and not self._address.answers():
                if web.has_ended:
                    raise StartupError("The web server did not start.")
                self._revive_database()
                time.sleep(0.05)
            if not self._stopping:
                if self._job_worker:
                    self._children.append(Child("job worker", ["config", "worker"], {}))
                when_ready()
            while not self._stopping:
                self._revive_database()
                self._revive_children()
                time.sleep(0.25)
        finally:
            self._stop_children()

    def _note_stop(self, *_signal: object) -> None:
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
        # Given a module's name, granian would look in the current directory first.
        application = f"{settings.BASE_DIR / 'config' / 'wsgi.py'}:application"
        command = ["granian", *arguments, "--no-ws", "--respawn-failed-workers", application]
        return Child("web server", command, environment)

    def _revive_database(self) -> None:
        if self._embedded:
            try:
                self._embedded.revive()
            except StartupError as error:
                logger.error("%s", error)
                time.sleep(2)

    def _revive_children(self) -> None:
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
