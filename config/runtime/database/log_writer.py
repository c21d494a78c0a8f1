"""The process that writes PostgreSQL's log: `python log_writer.py FILE`, with the server's output as input.

PostgreSQL's own collector bounds a log by age, not by size, and would go on writing to a renamed file.
This lives as long as the server does, so it imports nothing of Keytitle's.
"""

import os
import shutil
import signal
import sys
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

LIMIT = 5 * 1024 * 1024


def open_private(path: str | os.PathLike[str]) -> BinaryIO:
    return os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_APPEND, 0o600), "ab")


def _append(path: str, output: bytes) -> None:
    """Opened by name each time, so the file may be renamed, deleted or emptied at any moment."""
    with open_private(path) as log:
        if log.tell() + len(output) > LIMIT:
            # Copied, not renamed: the file carries a lock (see `Cluster.is_running`).
            with suppress(OSError), Path(path).open("rb") as full, open_private(f"{path}.old") as old:
                old.truncate(0)
                shutil.copyfileobj(full, old)
            log.truncate(0)
        log.write(output)


def _main(path: str) -> None:
    # A service manager signals every process at once, and the server has yet to log its shutdown.
    for stop in (signal.SIGHUP, signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.SIG_IGN)
    while output := os.read(0, 1 << 16):
        with suppress(OSError):  # A full disk costs lines of the log, and never holds the server up.
            _append(path, output)


if __name__ == "__main__":
    _main(sys.argv[1])
