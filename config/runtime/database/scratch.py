"""Folders for what cannot live in the data folder. All users of a cluster derive the same names."""

import hashlib
import os
import stat
from pathlib import Path

from config.runtime.errors import StartupError


def name_for(cluster: Path, purpose: str) -> str:
    return f"keytitle-{purpose}-{hashlib.sha256(os.fsencode(cluster)).hexdigest()[:16]}"


def claim(folder: Path, *, owner: int, mode: int) -> None:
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
