"""Processes on loopback that end with the check."""

import os
import pwd
import re
import signal
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any


def _is_free(port: int) -> bool:
    try:
        socket.create_server(("127.0.0.1", port)).close()
    except OSError:
        return False
    return True


def free_ports(count: int) -> list[int]:
    """Below those that the kernel hands out, so that no connection takes one before its server starts."""
    return list(islice(filter(_is_free, range(20_000, 32_768)), count))


def without_settings() -> dict[str, str]:
    """Our environment, less all that could lead a check to a real register."""
    return {k: v for k, v in os.environ.items() if k != "DATABASE_URL" and not k.startswith("KEYTITLE_")}


def port_in(output: str) -> int:
    """The port in the address that `keytitle serve` prints, or 0."""
    return int(found[1]) if (found := re.search(r":(\d+)/", output)) else 0


def unprivileged() -> dict[str, Any]:
    """The arguments that make subprocess run a command as an ordinary user."""
    if os.geteuid():
        return {}
    nobody = pwd.getpwnam("nobody")
    return {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}


@contextmanager
def scratch(account: dict[str, Any]) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="keytitle-") as folder:
        os.chown(folder, account.get("user", -1), account.get("group", -1))
        yield Path(folder)


def run(*command: object, **options: Any) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        [str(word) for word in command],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=180,
        check=False,
        **options,
    )


def output_of(*command: object, **options: Any) -> str:
    result = run(*command, **options)
    assert result.returncode == 0, f"{command}: {result.stdout}{result.stderr}"
    return result.stdout


@contextmanager
def started(
    log: Path, *command: object, stop: int = signal.SIGTERM, **options: Any
) -> Iterator[subprocess.Popen]:
    """Its output goes to LOG.out and LOG.err."""
    errors = log.with_suffix(".err")
    with log.with_suffix(".out").open("w") as out, errors.open("w") as err:
        process = subprocess.Popen(
            [str(word) for word in command], stdin=subprocess.DEVNULL, stdout=out, stderr=err, **options
        )
    try:
        yield process
    except Exception as error:
        error.add_note(f"--- {log.name}\n{errors.read_text()[-1500:]}")
        raise
    finally:
        process.send_signal(stop)
        try:
            process.wait(40)
        finally:
            process.kill()


def wait_until(condition: Callable[[], object], *needed: subprocess.Popen) -> None:
    deadline = time.monotonic() + 180
    while not condition():
        assert all(process.poll() is None for process in needed), "A process has ended."
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.3)
