"""Moving the embedded database to our major version of PostgreSQL. Callers hold the locks in `embedded`.

The copy replaces the old cluster only when it is complete. The old one is never deleted.
"""

import os
import shutil
import subprocess
import tempfile
from contextlib import ExitStack
from itertools import count
from pathlib import Path

from config.runtime.database import programs
from config.runtime.database.cluster import DATABASE, PORT, USER, Cluster
from config.runtime.errors import StartupError


def upgrade(data_folder: Path, old_programs: Path | None, *, durable: bool) -> Path | None:
    """Returns where the old cluster is kept, or None if there was nothing to do."""
    cluster = Cluster(data_folder)
    cluster.finish_upgrade()
    version = cluster.version()
    if int(version) >= int(programs.MAJOR_VERSION):
        cluster.check_version()
        return None
    old = Cluster(data_folder, durable=durable, binaries=programs.of_version(version, old_programs))
    staging = data_folder / "upgrade"
    new = Cluster(staging, durable=durable)

    def clean_up() -> None:
        old.stop()
        new.stop()
        shutil.rmtree(staging, ignore_errors=True)

    clean_up()  # After an attempt that was killed.
    shutil.rmtree(old.upgraded, ignore_errors=True)
    with ExitStack() as stack:
        stack.callback(clean_up)
        staging.mkdir()
        old.ensure_running()
        new.ensure_running()
        _copy(old, new)
        new.stop()
        new.folder.rename(old.upgraded)
    names = (f"postgres-{version}" + (f".{number}" if number else "") for number in count())
    kept = next(data_folder / name for name in names if not (data_folder / name).exists())
    _flush(data_folder)
    old.folder.rename(kept)
    old.finish_upgrade()
    _flush(data_folder)
    return kept


def _copy(old: Cluster, new: Cluster) -> None:
    """By dump, which unlike pg_upgrade does not ask that both versions were built with the same options."""
    with tempfile.TemporaryFile() as errors, ExitStack() as stack:

        def start(name: str, cluster: Cluster, options: str, source: int | None) -> subprocess.Popen[bytes]:
            where = ["-h", str(cluster.socket_folder), "-p", str(PORT), "-U", USER, "-d", DATABASE]
            process = subprocess.Popen(
                [programs.installed() / name, *where, *options.split()],
                env={"LC_ALL": "C"},
                stdin=source,
                stdout=subprocess.PIPE,
                stderr=errors,
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        dump = start("pg_dump", old, "--format=custom --compress=0", subprocess.DEVNULL)
        assert dump.stdout
        load = start("pg_restore", new, "--single-transaction --no-owner --no-acl", dump.stdout.fileno())
        dump.stdout.close()  # So that the dump ends if loading does.
        if load.wait() or dump.wait() or start("vacuumdb", new, "--analyze-only -q", None).wait():
            errors.seek(0)
            cause = errors.readline().decode(errors="replace").strip() or "no reason given"
            raise StartupError(f"The register was not copied, and {old.folder} is as it was: {cause}")


def _flush(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
