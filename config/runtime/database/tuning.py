"""Server settings, sized to the machine at each start."""

import os
from contextlib import suppress
from pathlib import Path

_MEGABYTE = 1024 * 1024
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def write(path: Path, *, durable: bool) -> None:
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
