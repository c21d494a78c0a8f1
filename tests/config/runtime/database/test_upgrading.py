"""A data folder of PostgreSQL 16, which the same package ships."""

import shutil
import subprocess
import sys

import pytest

from config.runtime.database import programs
from config.runtime.database.cluster import Cluster
from config.runtime.database.embedded import EmbeddedDatabase
from config.runtime.errors import StartupError
from tests.config.runtime.database.test_embedded import query
from tests.processes import keytitle


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("old")
    cluster = Cluster(folder, durable=False, binaries=programs.of_version("16"))
    cluster.ensure_running()
    try:
        query(folder, "CREATE TABLE kept AS SELECT 'Lohnbüro'")
    finally:
        cluster.stop()
    return cluster.folder


@pytest.fixture
def folder(original, tmp_path):
    shutil.copytree(original, tmp_path / "postgres")
    return tmp_path


def assert_upgraded(folder):
    with EmbeddedDatabase(folder, durable=False):
        assert query(folder, "SHOW server_version").startswith(programs.MAJOR_VERSION)
        assert query(folder, "TABLE kept") == "Lohnbüro"
    assert (folder / "postgres-16" / "PG_VERSION").read_text() == "16\n"
    assert {path.name for path in folder.iterdir() if path.is_dir()} == {"postgres", "postgres-16"}


@pytest.mark.parametrize("step", ["postgres.upgraded", "postgres-16", "postgres"])
def test_an_upgrade_that_is_killed_before_any_rename_loses_nothing(folder, step):
    script = f"""
import os, pathlib, sys
from config.runtime.database.embedded import EmbeddedDatabase
folder = pathlib.Path(sys.argv[1])
target = str(folder / {step!r})
sys.addaudithook(lambda event, paths: event == "os.rename" and paths[1] == target and os._exit(9))
EmbeddedDatabase(folder, durable=False).upgrade()
"""
    assert subprocess.run([sys.executable, "-c", script, folder], check=False).returncode == 9
    if step == "postgres.upgraded":
        assert "run: keytitle upgrade_database" in keytitle(folder, "verify").stderr
        result = keytitle(folder, "upgrade_database")
        assert result.returncode == 0, result.stderr
    elif step == "postgres-16":
        EmbeddedDatabase(folder, durable=False).upgrade()
    assert_upgraded(folder)  # Whoever comes next does the last rename.


def test_a_copy_that_fails_leaves_the_old_cluster_in_place(folder):
    old = Cluster(folder, durable=False, binaries=programs.of_version("16"))
    old.ensure_running()
    # A dump is restored with an empty search path, where this check cannot find its function.
    query(folder, "CREATE FUNCTION inner_() RETURNS bool LANGUAGE sql AS 'SELECT true'")
    query(folder, "CREATE FUNCTION outer_() RETURNS bool LANGUAGE sql AS 'SELECT inner_()'")
    query(folder, "ALTER TABLE kept ADD CHECK (outer_())")
    with pytest.raises(StartupError, match=r"was not copied.*inner_"):
        EmbeddedDatabase(folder, durable=False).upgrade()
    assert (old.version(), old.is_running()) == ("16", False)
    assert [path.name for path in folder.iterdir() if path.is_dir()] == ["postgres"]


def test_a_folder_in_use_is_refused_and_a_current_one_is_left_alone(tmp_path):
    with EmbeddedDatabase(tmp_path, durable=False), pytest.raises(StartupError, match="Stop it first"):
        EmbeddedDatabase(tmp_path).upgrade()
    assert EmbeddedDatabase(tmp_path).upgrade() is None


@pytest.mark.parametrize(
    ("version", "advice"),
    [
        ("10", r"Install PostgreSQL 10.*upgrade_database --programs"),
        ("99", "Run the later release"),
        ("", "damaged"),
    ],
)
def test_a_version_that_we_cannot_read_is_refused_with_advice(tmp_path, version, advice):
    (tmp_path / "postgres").mkdir()
    (tmp_path / "postgres" / "PG_VERSION").write_text(f"{version}\n")
    with pytest.raises(StartupError, match=advice), EmbeddedDatabase(tmp_path):
        pass
    with pytest.raises(StartupError, match=advice):
        EmbeddedDatabase(tmp_path).upgrade()


def test_programs_of_the_wrong_version_are_refused(folder):
    with pytest.raises(StartupError, match="no program `postgres` of version 16"):
        EmbeddedDatabase(folder).upgrade(programs.installed())
