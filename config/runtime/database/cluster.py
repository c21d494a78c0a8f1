"""One PostgreSQL cluster: creating, starting and stopping it. Callers hold the lock in `embedded`."""

import errno
import fcntl
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from config.runtime.database import log_writer, machine, programs
from config.runtime.database.machine import Account
from config.runtime.errors import StartupError

USER = "keytitle"
DATABASE = "postgres"
PORT = 5432  # Only names the socket: the server does not listen on the network.

_MAX_SOCKET_FOLDER_BYTES = 85  # A socket's whole path has about 100 bytes.
_ORPHAN_TIMEOUT = 30


class Cluster:
    def __init__(self, data_folder: Path, *, durable: bool = True, binaries: Path | None = None) -> None:
        """`binaries` are those of another major version, for a cluster that is to be upgraded."""
        self.folder = data_folder / "postgres"
        #: The finished copy that an upgrade is about to put in the place of `folder`.
        self.upgraded = data_folder / "postgres.upgraded"
        self._binaries = binaries
        self.log = data_folder / "postgres.log"
        self._durable = durable
        self._process: subprocess.Popen[bytes] | None = None
        self._log_writer: subprocess.Popen[bytes] | None = None
        self._lock = data_folder / "postgres.lock"
        self._pid_file = self.folder / "postmaster.pid"
        self._program_copy = Path("/var/tmp", machine.scratch_name(self.folder, "programs"))
        path = os.fsencode(self.folder)
        # libpq reads a comma as a list of hosts.
        fits = len(path) <= _MAX_SOCKET_FOLDER_BYTES and not set(path) & set(b',"')
        self.socket_folder = (
            self.folder if fits else Path("/tmp", machine.scratch_name(self.folder, "socket"))
        )

    def exists(self) -> bool:
        return self.folder.exists() or self.upgraded.exists()

    def version(self) -> str:
        found = (self.folder / "PG_VERSION").read_text(errors="replace").strip()
        if not found.isdecimal():
            raise StartupError(f"{self.folder / 'PG_VERSION'} is damaged: it names no version of PostgreSQL.")
        return found

    def check_version(self) -> None:
        if (found := self.version()) != programs.MAJOR_VERSION:
            raise StartupError(
                f"{self.folder} is for PostgreSQL {found}, not {programs.MAJOR_VERSION}. "
                + programs.upgrade_advice(found)
            )

    def finish_upgrade(self) -> None:
        """The last step of an upgrade, also taken by the next command if it was interrupted."""
        if self.upgraded.exists() and not self.folder.exists():
            self.upgraded.rename(self.folder)

    def is_running(self) -> bool:
        """Every process of the server inherits a lock. Unlike a pid file, that cannot outlive them.

        Release 0.1.0 locks only the log. If that was rotated, its server still shows by its socket.
        """
        for process in (self._process, self._log_writer):
            if process:
                process.poll()  # Reaps it if it has ended.
        return _is_locked(self._lock) or _is_locked(self.log) or self._is_listening()

    def ensure_running(self) -> None:
        self.finish_upgrade()
        if self.folder.exists() and not self._binaries:
            self.check_version()
        # What holds the lock may be a server that is starting, stopping, or was killed and left children.
        deadline = time.monotonic() + _ORPHAN_TIMEOUT
        while self.is_running():
            if self._is_ready():
                return
            if self._pid():
                deadline = time.monotonic() + _ORPHAN_TIMEOUT
            elif time.monotonic() > deadline:
                raise StartupError(f"Processes of an earlier PostgreSQL still use {self.folder}.")
            time.sleep(0.02)
        self._start()

    def stop(self) -> None:
        # A server that we have only just started has no pid file yet.
        ours = self._process.pid if self._process and self._process.poll() is None else None
        if self.is_running() and (pid := ours or self._pid()):
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGINT)  # PostgreSQL's "fast" shutdown, with a checkpoint.
            while self.is_running():
                time.sleep(0.01)
            self._wait()
        shutil.rmtree(self._program_copy, ignore_errors=True)
        if self.socket_folder != self.folder:
            shutil.rmtree(self.socket_folder, ignore_errors=True)

    def _start(self) -> None:
        account = Account.for_cluster(self.folder)
        binaries = programs.runnable_by(account, self._binaries or programs.installed(), self._program_copy)
        if not self.folder.exists():
            self._create(account, binaries)
        account.take_ownership(self.folder)
        self.folder.chmod(0o700)
        machine.keep_or_release_reserve(self.folder.with_suffix(".reserve"))
        sockets = _as_seen_by(account, self.folder)
        if self.socket_folder != self.folder:
            machine.make_scratch_folder(self.socket_folder, owner=account.uid, mode=0o700)
            sockets = str(self.socket_folder)
        # No server holds the lock, so these are stale, even if their pid now belongs to another process.
        self._pid_file.unlink(missing_ok=True)
        (self.socket_folder / f".s.PGSQL.{PORT}.lock").unlink(missing_ok=True)
        machine.write_settings(self.folder / "keytitle.conf", durable=self._durable)
        command = [binaries / "postgres", "-D", _as_seen_by(account, self.folder), "-p", str(PORT)]
        command += ["-h", "", "-k", f'"{sockets}"', "-c", "unix_socket_permissions=0700"]
        server = self._spawn(account, command, self.folder)
        while not self._is_ready():
            if server.poll() is not None:
                self._wait()
                raise self._failure()
            time.sleep(0.01)

    def _create(self, account: Account, binaries: Path) -> None:
        """Built elsewhere and renamed, so that an interrupted first start leaves no half cluster."""
        draft = self.folder.with_suffix(".new")
        shutil.rmtree(draft, ignore_errors=True)
        draft.mkdir(mode=0o700)
        account.take_ownership(draft)
        command = [binaries / "initdb", "-D", _as_seen_by(account, draft), "-U", USER]
        command += ["--encoding=UTF8", "--locale=C", "--auth-local=trust", "--auth-host=reject"]
        self._spawn(account, command if self._durable else [*command, "--no-sync"], draft)
        if self._wait():
            raise self._failure()
        with (draft / "postgresql.conf").open("a") as configuration:
            configuration.write("include 'keytitle.conf'\n")
        draft.rename(self.folder)

    def _spawn(self, account: Account, command: list[Any], folder: Path) -> subprocess.Popen[bytes]:
        with ExitStack() as stack:
            locks = [stack.enter_context(log_writer.open_private(self._lock)).fileno()]
            with suppress(OSError):  # So that a command of release 0.1.0 starts no second server.
                locks.append(stack.enter_context(log_writer.open_private(self.log)).fileno())
            for lock in locks:
                fcntl.flock(lock, fcntl.LOCK_EX)
            self._log_writer = subprocess.Popen(
                [sys.executable, "-I", "-S", log_writer.__file__, self.log],
                cwd="/",
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                pass_fds=locks,
                start_new_session=True,
            )
            with self._log_writer.stdin or ExitStack():
                self._process = subprocess.Popen(
                    command,
                    cwd=folder,
                    env={"LC_ALL": "C", "TZ": "UTC", "PATH": os.defpath},
                    stdin=subprocess.DEVNULL,
                    stdout=self._log_writer.stdin,
                    stderr=subprocess.STDOUT,
                    pass_fds=locks,
                    start_new_session=True,  # Ctrl-C in one command must not stop the others' database.
                    **account.process_options,
                )
        return self._process

    def _wait(self) -> int:
        """Until what we spawned has ended and its output is in the log. Returns its exit status."""
        if self._log_writer:
            self._log_writer.wait()
        return self._process.wait() if self._process else 0

    def _is_listening(self) -> bool:
        with socket.socket(socket.AF_UNIX) as probe:
            probe.setblocking(False)
            return probe.connect_ex(str(self.socket_folder / f".s.PGSQL.{PORT}")) in (0, errno.EAGAIN)

    def _pid_file_lines(self) -> list[str]:
        try:
            return self._pid_file.read_text(errors="replace").splitlines()
        except FileNotFoundError:
            return []

    def _pid(self) -> int | None:
        try:
            pid = int(self._pid_file_lines()[0])
            os.kill(pid, 0)
        except (IndexError, ValueError, ProcessLookupError, PermissionError):
            return None
        return pid if pid > 0 else None

    def _is_ready(self) -> bool:
        status = self._pid_file_lines()[7:8]
        return [line.strip() for line in status] == ["ready"] and self._pid() is not None

    def _failure(self) -> StartupError:
        lines = []
        with suppress(OSError):
            lines = self.log.read_text(errors="replace").splitlines()[-10:]
        causes = (
            [line for line in lines if "FATAL" in line or "error" in line] or lines or ["no reason given"]
        )
        return StartupError(f"PostgreSQL did not start: {causes[-1]} (see {self.log})")


def _is_locked(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except BlockingIOError:
        return True
    except (FileNotFoundError, PermissionError):
        return False
    return False


def _as_seen_by(account: Account, working_folder: Path) -> str:
    """Another user cannot enter root's private folders, but it can use a working folder it was given."""
    return "/proc/self/cwd" if account.is_other_user else str(working_folder)
