"""One PostgreSQL cluster: creating, starting and stopping it. Callers hold the lock in `embedded`."""

import fcntl
import os
import shutil
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO

from config.database import programs, scratch, tuning
from config.database.account import Account
from config.errors import StartupError

USER = "keytitle"
PORT = 5432  # Only names the socket: the server does not listen on the network.

_LONGEST_SOCKET_FOLDER = 85  # A socket's whole path has about 100 bytes.
_PATIENCE_FOR_ORPHANS = 30


class Cluster:
    def __init__(self, data_folder: Path, *, durable: bool = True) -> None:
        self.folder = data_folder / "postgres"
        self.log = data_folder / "postgres.log"
        self._durable = durable
        self._process: subprocess.Popen[bytes] | None = None
        self._pid_file = self.folder / "postmaster.pid"
        self._program_copy = Path("/var/tmp", scratch.name_for(self.folder, "programs"))
        path = os.fsencode(self.folder)
        # libpq reads a comma as a list of hosts.
        fits = len(path) <= _LONGEST_SOCKET_FOLDER and not set(path) & set(b',"')
        self.socket_folder = self.folder if fits else Path("/tmp", scratch.name_for(self.folder, "socket"))

    def is_running(self) -> bool:
        """The server inherits a lock on its log. Unlike a pid file, that cannot outlive it."""
        if self._process:
            self._process.poll()  # Reaps it if it has ended.
        with self._open_log() as log:
            try:
                fcntl.flock(log, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                return True
        return False

    def ensure_running(self) -> None:
        # What holds the lock may be a server that is starting, stopping, or was killed and left children.
        deadline = time.monotonic() + _PATIENCE_FOR_ORPHANS
        while self.is_running():
            if self._is_ready():
                return
            if self._pid():
                deadline = time.monotonic() + _PATIENCE_FOR_ORPHANS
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
            if self._process:
                self._process.wait()
        shutil.rmtree(self._program_copy, ignore_errors=True)
        if self.socket_folder != self.folder:
            shutil.rmtree(self.socket_folder, ignore_errors=True)

    def _start(self) -> None:
        account = Account.for_cluster(self.folder)
        binaries = programs.runnable_by(account, self._program_copy)
        if not self.folder.exists():
            self._create(account, binaries)
        self._check_version()
        account.take(self.folder)
        self.folder.chmod(0o700)
        sockets = _as_seen_by(account, self.folder)
        if self.socket_folder != self.folder:
            scratch.claim(self.socket_folder, owner=account.uid, mode=0o700)
            sockets = str(self.socket_folder)
        # No server holds the lock, so these are stale, even if their pid now belongs to another process.
        self._pid_file.unlink(missing_ok=True)
        (self.socket_folder / f".s.PGSQL.{PORT}.lock").unlink(missing_ok=True)
        tuning.write(self.folder / "keytitle.conf", durable=self._durable)
        command = [binaries / "postgres", "-D", _as_seen_by(account, self.folder), "-p", str(PORT)]
        command += ["-h", "", "-k", f'"{sockets}"', "-c", "unix_socket_permissions=0700"]
        self._process = self._spawn(account, command, self.folder)
        while not self._is_ready():
            if self._process.poll() is not None:
                raise self._failure()
            time.sleep(0.01)

    def _create(self, account: Account, binaries: Path) -> None:
        """Built aside and then renamed, so that an interrupted first start leaves no half cluster."""
        draft = self.folder.with_suffix(".new")
        shutil.rmtree(draft, ignore_errors=True)
        draft.mkdir(mode=0o700)
        account.take(draft)
        command = [binaries / "initdb", "-D", _as_seen_by(account, draft), "-U", USER]
        command += ["--encoding=UTF8", "--locale=C", "--auth-local=trust", "--auth-host=reject"]
        if self._spawn(account, command if self._durable else [*command, "--no-sync"], draft).wait():
            raise self._failure()
        with (draft / "postgresql.conf").open("a") as configuration:
            configuration.write("include 'keytitle.conf'\n")
        draft.rename(self.folder)

    def _spawn(self, account: Account, command: list[Any], folder: Path) -> subprocess.Popen[bytes]:
        with self._open_log() as log:
            fcntl.flock(log, fcntl.LOCK_EX)
            return subprocess.Popen(
                command,
                cwd=folder,
                env={"LC_ALL": "C", "TZ": "UTC", "PATH": os.defpath},
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,  # Ctrl-C in one command must not stop the others' database.
                **account.process_options,
            )

    def _open_log(self) -> BinaryIO:
        return open(self.log, "ab", opener=lambda path, flags: os.open(path, flags, 0o600))

    def _check_version(self) -> None:
        found = (self.folder / "PG_VERSION").read_text().strip()
        if found != programs.MAJOR_VERSION:
            raise StartupError(f"{self.folder} is for PostgreSQL {found}, not {programs.MAJOR_VERSION}.")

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
        lines = self.log.read_text(errors="replace").splitlines()[-10:]
        causes = (
            [line for line in lines if "FATAL" in line or "error" in line] or lines or ["no reason given"]
        )
        return StartupError(f"PostgreSQL did not start: {causes[-1]} (see {self.log})")


def _as_seen_by(account: Account, working_folder: Path) -> str:
    """A borrowed account cannot pass root's private folders, but it can use a working folder it was given."""
    return "/proc/self/cwd" if account.is_borrowed else str(working_folder)
