"""Room set aside on the disk. PostgreSQL needs a little to start, even if only to serve readers."""

import logging
import shutil
from contextlib import suppress
from pathlib import Path

logger = logging.getLogger(__name__)

SIZE = 4 * 1024 * 1024


def keep_or_release(path: Path) -> None:
    free = shutil.disk_usage(path.parent).free
    if free < SIZE // 2 and path.exists():
        path.unlink()
        logger.error("The disk is full. %s was removed so that the database can start. Make room now.", path)
    elif free > 4 * SIZE and not path.exists():
        with suppress(OSError):
            path.write_bytes(bytes(SIZE))
