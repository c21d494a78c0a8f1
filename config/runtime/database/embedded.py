"""Sharing the embedded database: the first command to arrive starts it, the last one to leave stops it.

Both locks are `flock`s, which the kernel releases however a process ends.
"""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Self

from config.runtime import data_folder
from config.runtime.database import upgrading
from config.runtime.database.cluster import DATABASE, PORT, USER, Cluster
from config.runtime.errors import NoRegisterError, StartupError


def connection_settings(folder: Path) -> dict[str, Any]:
    """They follow from the data folder alone, so child processes reach the same database."""
    host = str(Cluster(folder).socket_folder)
    return {
        "ENGINE": "django.db.backends.postgresql",
        "NAME": DATABASE,
        "USER": USER,
        "HOST": host,
        "PORT": PORT,
    }


class EmbeddedDatabase:
    """A context manager within which the database runs."""

    def __init__(self, folder: Path, *, durable: bool = True) -> None:
        self._folder = folder
        self._durable = durable
        self._cluster = Cluster(folder, durable=durable)

    def __enter__(self) -> Self:
        data_folder.create(self._folder)
        with self._control_lock():
            self._users_lock = self._open("users.lock")
            fcntl.flock(self._users_lock, fcntl.LOCK_SH)
            try:
                self._cluster.ensure_running()
            except BaseException:
                self._leave()
                raise
        return self

    def __exit__(self, *_exception: object) -> None:
        with self._control_lock():
            self._leave()

    def revive(self) -> None:
        """Start the server again if it has died."""
        with self._control_lock():
            self._cluster.ensure_running()

    def require_register(self) -> None:
        """Touches nothing, so a mistyped path leaves no folder behind."""
        try:
            found = self._cluster.exists()
        except OSError as error:
            raise StartupError(f"Cannot read the data folder {self._folder}: {error.strerror}.") from error
        if not found:
            raise NoRegisterError(f"the data folder {self._folder}", "KEYTITLE_DATA")

    def upgrade(self, old_programs: Path | None = None) -> Path | None:
        """See `upgrading`. Commands that arrive meanwhile wait."""
        self.require_register()
        with self._control_lock(), os.fdopen(self._open("users.lock")) as users_lock:
            try:
                fcntl.flock(users_lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise StartupError(f"A server or command is using {self._folder}. Stop it first.") from None
            return upgrading.upgrade(self._folder, old_programs, durable=self._durable)

    def _leave(self) -> None:
        try:
            fcntl.flock(self._users_lock, fcntl.LOCK_UN)
            fcntl.flock(self._users_lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return  # Another command still uses it.
        else:
            self._cluster.stop()
        finally:
            # Closing is not enough: a forked child may share the descriptor.
            fcntl.flock(self._users_lock, fcntl.LOCK_UN)
            os.close(self._users_lock)

    @contextmanager
    def _control_lock(self) -> Iterator[None]:
        try:
            with os.fdopen(self._open("control.lock")) as lock:
                fcntl.flock(lock, fcntl.LOCK_EX)
                yield
        except OSError as error:
            raise StartupError(f"Cannot run the database in {self._folder}: {error}") from error

    def _open(self, name: str) -> int:
        return os.open(self._folder / name, os.O_RDWR | os.O_CREAT, 0o600)
