"""A child process that, with all its own children, never outlives us."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress

_RESTART_INTERVAL = 3
# Waits for its input to close, which happens even if we are killed, then ends its process group.
_GUARD = ("/bin/sh", "-c", "read _; trap '' TERM; kill -TERM 0; sleep 20; kill -KILL 0")


class Child:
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
        self._guard = subprocess.Popen(
            _GUARD, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet, process_group=0
        )
        self._process = subprocess.Popen(
            self._command,
            env=self._environment,
            stdin=quiet,
            stdout=sys.__stderr__,  # Standard output is for the address and the log-ins.
            process_group=self._guard.pid,
        )

    def _kill_group(self) -> None:
        with suppress(ProcessLookupError):
            os.killpg(self._guard.pid, signal.SIGKILL)
        self._guard.communicate()
        self._process.wait()
