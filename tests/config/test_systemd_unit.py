import subprocess
from pathlib import Path

import pytest

from config.management.commands.serve import Command
from config.runtime.database.cluster import Cluster
from tests.processes import KEYTITLE

UNIT = (Path(__file__).parents[2] / "deploy/keytitle.service").read_text()
SETTINGS = dict(line.split("=", 1) for line in UNIT.splitlines() if "=" in line and line[0] != "#")


@pytest.fixture
def analyze(require_tool, tmp_path):
    def run(text, *arguments):
        unit = tmp_path / "keytitle.service"
        unit.write_text(text.replace("/opt/keytitle/bin/keytitle", str(KEYTITLE)))
        command = [require_tool("systemd-analyze"), *arguments, unit]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    return run


def test_systemd_understands_every_line(analyze):
    result = analyze(UNIT, "verify")
    # It only warns of a line that it ignores.
    assert (result.returncode, "keytitle.service" in result.stderr) == (0, False), result.stderr
    assert "keytitle.service" in analyze(UNIT.replace("ProtectHome=", "ProtectHom="), "verify").stderr


def test_it_is_hardened(analyze):
    arguments = ("security", "--offline=true", "--threshold=20")
    assert analyze(UNIT, *arguments).returncode == 0
    assert analyze(UNIT.replace("CapabilityBoundingSet=\n", ""), *arguments).returncode == 1


def test_it_fits_the_server():
    _program, command, *arguments = SETTINGS["ExecStart"].split()
    assert Command().create_parser("keytitle", command).parse_args(arguments).host == "127.0.0.1"
    state = Path("/var/lib", SETTINGS["StateDirectory"])
    assert SETTINGS["Environment"] == f"KEYTITLE_DATA={state}"
    # In the private /tmp, no command could reach it.
    assert Cluster(state).socket_folder.is_relative_to(state)
