import subprocess
import sys

import pytest
from django.conf import settings
from django.core.management import get_commands, load_command_class

from config.runtime.database.cluster import Cluster
from tests.processes import KEYTITLE, environment, keytitle


@pytest.mark.parametrize("arguments", ["help", "add_user --help", "makemigrations accounts --check"])
def test_commands_without_a_database_make_no_data_folder(tmp_path, arguments):
    result = keytitle(tmp_path / "data", *arguments.split())
    assert (result.returncode, result.stderr) == (0, "")
    assert not (tmp_path / "data").exists()


def test_two_first_commands_at_once_share_one_database(tmp_path):
    launchers = {"one": [KEYTITLE], "two": [sys.executable, settings.BASE_DIR / "manage.py"]}
    commands = [
        subprocess.Popen(
            [*launcher, "add_user", name, "--role=reader"],
            env=environment(tmp_path),
            stdin=subprocess.DEVNULL,
        )
        for name, launcher in launchers.items()
    ]
    assert [command.wait(120) for command in commands] == [0, 0]
    assert not Cluster(tmp_path).is_running()
    assert keytitle(tmp_path, "shell", "-c", "print(User.objects.count())").stdout.endswith("\n2\n")


@pytest.mark.parametrize(
    ("data", "url", "message"),
    [
        ("file/data", "", "Cannot write to the data folder"),
        ("data", "postgresql://keytitle:hidden@/keytitle?host={folder}", "Cannot reach the database"),
        ("data", "sqlite:///register", "must begin with postgresql://"),
    ],
)
def test_a_fault_in_the_environment_is_one_line(tmp_path, data, url, message):
    (tmp_path / "file").touch()
    result = keytitle(tmp_path / data, "shell", "-c", "pass", DATABASE_URL=url.format(folder=tmp_path))
    [line] = result.stderr.splitlines()
    assert result.returncode == 1
    assert message in line
    assert "hidden" not in line


@pytest.mark.parametrize(
    "arguments",
    ["backup {out}", "export_records --to pica3 -o {out}", "dumpdata -o {out}", "verify", "migrate --check"],
)
def test_a_reading_command_makes_no_register(tmp_path, arguments):
    (out := tmp_path / "out").write_text("Last night's")
    result = keytitle(tmp_path / "mistyped", *arguments.format(out=out).split())
    [line] = result.stderr.splitlines()
    assert result.returncode == 1
    assert f"There is no register in the data folder {tmp_path / 'mistyped'}." in line
    assert (list(tmp_path.iterdir()), out.read_text()) == ([out], "Last night's")


@pytest.mark.parametrize(
    "name", ["add_block", "add_user", "createsuperuser", "import_records", "restore", "worker"]
)
def test_commands_that_may_come_first_create_the_register(name):
    assert load_command_class(get_commands()[name], name).creates_register
