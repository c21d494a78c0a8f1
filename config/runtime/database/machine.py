"""What the embedded PostgreSQL needs of the machine: an account, scratch folders, spare disk, settings."""

import hashlib
import logging
import os
import pwd
import shutil
import stat
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from config.runtime.errors import StartupError

_ACCOUNT_NAMES = ("keytitle", "postgres", "nobody")


@dataclass(frozen=True)
class Account:
    """The system account that runs PostgreSQL, which refuses to run as root."""

    uid: int
    gid: int

    @classmethod
    def for_cluster(cls, cluster: Path) -> "Account":
        if os.geteuid() != 0:
            return cls(os.geteuid(), os.getegid())
        if cluster.exists() and (status := cluster.stat()).st_uid != 0:
            return cls(status.st_uid, status.st_gid)
        for name in _ACCOUNT_NAMES:
            with suppress(KeyError):
                entry = pwd.getpwnam(name)
                return cls(entry.pw_uid, entry.pw_gid)
        raise StartupError("PostgreSQL cannot run as root. Add a system account named keytitle.")

    @property
    def is_other_user(self) -> bool:
        return self.uid != os.geteuid()

    @property
    def process_options(self) -> dict[str, Any]:
        return {"user": self.uid, "group": self.gid, "extra_groups": []} if self.is_other_user else {}

    def take_ownership(self, folder: Path) -> None:
        """Of a folder that root made, or copied from elsewhere."""
        if self.is_other_user and folder.stat().st_uid != self.uid:
            for path in (*folder.rglob("*"), folder):
                os.chown(path, self.uid, self.gid, follow_symlinks=False)


def scratch_name(cluster: Path, purpose: str) -> str:
    """For a folder that cannot be in the data folder. All users of a cluster derive the same name."""
    return f"keytitle-{purpose}-{hashlib.sha256(os.fsencode(cluster)).hexdigest()[:16]}"


def make_scratch_folder(folder: Path, *, owner: int, mode: int) -> None:
    """Make a folder in a shared place, refusing one that somebody else has put there."""
    try:
        folder.mkdir(mode=0o700)
    except FileExistsError:
        status = folder.lstat()
        if not stat.S_ISDIR(status.st_mode) or status.st_uid != owner or status.st_mode & 0o022:
            raise StartupError(f"{folder} is in the way and is not Keytitle's. Remove it.") from None
    else:
        os.chown(folder, owner, -1)
    folder.chmod(mode)


logger = logging.getLogger(__name__)

RESERVE_BYTES = 4 * 1024 * 1024


def keep_or_release_reserve(path: Path) -> None:
    """A file that reserves disk space. PostgreSQL needs a little to start, even if only for readers."""
    free = shutil.disk_usage(path.parent).free
    if free < RESERVE_BYTES // 2 and path.exists():
        path.unlink()
        logger.error("The disk is full. %s was removed so that the database can start. Make room now.", path)
    elif free > 4 * RESERVE_BYTES and not path.exists():
        with suppress(OSError):
            path.write_bytes(bytes(RESERVE_BYTES))


_MEGABYTE = 1024 * 1024
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def write_settings(path: Path, *, durable: bool) -> None:
    """Sized to the machine, at each start."""
    # Made anew, so that root never writes through a link in the database account's folder.
    path.unlink(missing_ok=True)
    with path.open("x") as file:
        os.fchmod(file.fileno(), 0o644)
        file.writelines(f"{name} = '{value}'\n" for name, value in _settings(durable=durable).items())


def _settings(*, durable: bool) -> dict[str, str]:
    memory = _memory_in_megabytes()
    safety = "on" if durable else "off"
    return {
        "fsync": safety,
        "synchronous_commit": safety,
        "full_page_writes": safety,
        "max_connections": str(max(100, 50 + 12 * (os.cpu_count() or 1))),
        "shared_buffers": f"{_clamp(memory // 4, 32, 16384) if durable else 64}MB",
        "effective_cache_size": f"{memory // 2}MB",
        "maintenance_work_mem": f"{_clamp(memory // 32, 32, 1024)}MB",
        "work_mem": f"{_clamp(memory // 512, 4, 64)}MB",
        # Large imports would otherwise spend their time in checkpoints.
        "max_wal_size": "8GB",
        "checkpoint_timeout": "15min",
        "random_page_cost": "1.1",
        "jit": "off",
        "timezone": "UTC",
        "log_timezone": "UTC",
        "log_checkpoints": "off",
        # A failed statement can hold a password hash or an applicant's address.
        "log_min_error_statement": "panic",
    }


def _memory_in_megabytes() -> int:
    limits = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")]
    for name in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(name).read_text()))
    return min(limits) // _MEGABYTE


def _clamp(value: int, lowest: int, highest: int) -> int:
    return max(lowest, min(value, highest))
