"""The folder that holds the secret key and the embedded database. It is made only when first needed."""

import os
import secrets
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

from config.runtime.errors import StartupError


def locate(*, demo: bool) -> Path:
    shared = Path(os.environ.get("XDG_DATA_HOME") or "~/.local/share")
    folder = Path(os.environ.get("KEYTITLE_DATA") or shared / "keytitle").expanduser().resolve()
    return folder / "demo" if demo else folder


def create(folder: Path) -> None:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise StartupError(
            f"Cannot write to the data folder {folder}: {error.strerror}. Set KEYTITLE_DATA to another one."
        ) from error


@cache
def secret_key(folder: Path) -> str:
    path = folder / "secret-key"
    try:
        if not path.exists():
            create(folder)
            _write_once(path, secrets.token_urlsafe(48))
        return path.read_text().strip()
    except OSError as error:
        raise StartupError(f"Cannot use the secret key in {path}: {error.strerror}.") from error


def _write_once(path: Path, text: str) -> None:
    """Linking a finished private file means that racing processes all end up with the first one's text."""
    with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
        draft.write(text)
        draft.flush()
        os.fsync(draft.fileno())
        with suppress(FileExistsError):
            os.link(draft.name, path)
