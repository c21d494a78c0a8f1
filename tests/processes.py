"""Running the real `keytitle` command."""

import os
import subprocess
import sys
import time
from pathlib import Path

KEYTITLE = Path(sys.executable).with_name("keytitle")


def environment(data, **variables):
    """Ours, but with the embedded database in the folder `data`."""
    kept = {k: v for k, v in os.environ.items() if k != "DATABASE_URL" and not k.startswith("KEYTITLE_")}
    return {**kept, "KEYTITLE_DATA": str(data), **variables}


def keytitle(data, *arguments, **variables):
    return subprocess.run(
        [KEYTITLE, *arguments],
        env=environment(data, **variables),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=120,
        check=False,
    )


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "It never happened"
        time.sleep(0.05)
