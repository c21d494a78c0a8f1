"""Programs that were written against a release keep working."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.config.clients.names import names
from tests.processes import KEYTITLE, environment

CLIENTS = Path(__file__).parent / "clients"
RELEASES = [path.stem for path in sorted((Path(__file__).parent / "backups").glob("*.zip"))]


@pytest.mark.parametrize("release", RELEASES)
def test_no_released_name_is_gone(release):
    released = set((CLIENTS / f"{release}.txt").read_text().splitlines())
    assert "command restore --overwrite" in released
    assert released - names() == set()


@pytest.mark.parametrize("release", RELEASES)
def test_a_release_s_client_runs(release, tmp_path):
    command = [sys.executable, CLIENTS / f"{release}.py", KEYTITLE]
    subprocess.run(command, env=environment(tmp_path), check=True)
