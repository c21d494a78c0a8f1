import errno
import os
import shutil
import signal
import subprocess
import sys
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command
from django.db import connection, connections
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from catalog import store
from config.models import BackupRun
from config.runtime.backup import archive, runs, schedule
from config.tasks import back_up_if_due
from tests.config.runtime.test_backup import empty_the_register
from tests.databases import url_of
from tests.issn.blocks import OPERATOR
from tests.issn.letters.conftest import mail_host  # noqa: F401
from tests.processes import environment, keytitle
from tests.records import stored

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture(autouse=True)
def folder(settings, tmp_path):
    settings.KEYTITLE_BACKUP_SCHEDULE, settings.KEYTITLE_BACKUP_KEEP = "30 2 * * *", 2
    settings.KEYTITLE_BACKUP_FOLDER = tmp_path / "backups"
    settings.KEYTITLE_BACKUP_FOLDER.mkdir()
    return settings.KEYTITLE_BACKUP_FOLDER


@pytest.fixture
def later(monkeypatch):
    """Moves the clock, which stands at 06:00 the day after tomorrow: the first backup is overdue."""
    now = timezone.now().replace(hour=6, minute=0) + timedelta(days=2)

    def move(**time):
        nonlocal now
        now += timedelta(**time)

    monkeypatch.setattr(timezone, "now", lambda: now)
    return move


def tick():
    back_up_if_due(timestamp=0)


def files(folder):
    return sorted(folder.iterdir())


def nights(later, count):
    for _ in range(count):
        later(days=1)
        tick()


def test_a_new_register_waits_for_its_first_time_and_off_is_off(settings, folder):
    settings.KEYTITLE_BACKUP_SCHEDULE = "0 0 29 2 *"
    tick()
    assert runs.next_time() > timezone.now()
    assert (files(folder), runs.trouble(), runs.last_success()) == ([], None, None)
    BackupRun.objects.create(scheduled=True, state="failed", started=datetime(2001, 1, 1, tzinfo=UTC))
    settings.KEYTITLE_BACKUP_SCHEDULE = ""
    tick()
    assert (files(folder), runs.trouble()) == ([], None)


def test_one_backup_makes_up_for_downtime_and_the_next_comes_on_time(later, folder):
    later(days=30)
    tick()
    tick()
    [first] = files(folder)
    assert first.stat().st_mode & 0o077 == 0
    assert runs.last_success() == timezone.now()
    later(hours=20, minutes=29)
    tick()
    assert files(folder) == [first]
    later(minutes=1)
    tick()
    assert len(files(folder)) == 2


@pytest.mark.parametrize("day", ["2027-03-26", "2027-10-29"])
def test_no_night_is_lost_or_repeated_for_ever_when_the_clocks_change(settings, day):
    settings.TIME_ZONE = "Europe/Berlin"
    times = [datetime.fromisoformat(f"{day}T12:00Z")]
    for _ in range(4):
        times.append(runs._time_after(times[-1] + timedelta(seconds=1)))
    assert timezone.localtime(times[1]).strftime("%H:%M") == "02:30"
    assert all(timedelta(hours=1) <= b - a <= timedelta(hours=25) for a, b in pairwise(times))


def test_a_clock_that_was_ahead_does_not_put_backups_off(later, folder):
    later(days=400)
    tick()
    later(days=-400)
    assert runs.last_success() is None
    tick()
    assert runs.last_success() == timezone.now()


def test_a_second_worker_leaves_a_running_backup_alone(later, folder, monkeypatch):
    writing, go_on = threading.Event(), threading.Event()
    monkeypatch.setattr(schedule, "_require_room", lambda: (writing.set(), go_on.wait(60)))
    with ThreadPoolExecutor() as pool:
        first = pool.submit(lambda: (tick(), connections.close_all()))
        try:
            assert writing.wait(60)
            tick()
            with pytest.raises(CommandError, match="being made just now"):
                call_command("backup", "--scheduled")
        finally:
            go_on.set()
        first.result()
    assert (len(files(folder)), BackupRun.objects.get().state) == (1, "done")


def test_only_the_schedules_own_files_are_removed(later, folder):
    (stranger := folder / "keytitle-20010101T023000Z-abcdef.zip").write_text("Another register's")
    call_command("backup", by_hand := folder / "keytitle-20020101T023000Z-abcdef.zip")
    assert runs.last_success() == timezone.now()
    tick()
    (changed := Path(runs.last_good().path)).write_text("Put in its place")
    nights(later, 4)
    newest = [Path(run.path) for run in BackupRun.objects.filter(scheduled=True).order_by("pk")]
    assert files(folder) == [stranger, by_hand, changed, *newest]
    assert [run.started for run in schedule._kept()] == [timezone.now(), timezone.now() - timedelta(days=1)]


def test_an_emptied_register_does_not_push_out_the_good_backups(later, folder):
    serials = [stored(title=f"Blatt {letter}") for letter in "ABC"]
    nights(later, 2)
    good = files(folder)
    for serial in serials[1:]:
        store.delete(OPERATOR, serial.pk, 1)
    nights(later, 3)
    assert (files(folder)[:2], len(files(folder))) == (good, 4)
    assert sorted(Path(run.path) for run in schedule.held_back()) == good


def no_space(_descriptor):
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


def flip_a_byte(descriptor):
    os.pwrite(descriptor, b"\xff\x00\xff\x00", 100)


@pytest.mark.parametrize(
    ("owner", "name", "value", "cause"),
    [
        (os, "fsync", no_space, "No space left"),
        (os, "fsync", lambda descriptor: os.ftruncate(descriptor, 2000), "damaged when it was read back"),
        (os, "fsync", flip_a_byte, "damaged when it was read back"),
        (schedule, "MIN_FREE_BYTES", 1 << 60, "would be left on the disk"),
    ],
)
def test_a_failure_leaves_no_file_removes_none_and_is_tried_again(later, folder, owner, name, value, cause):
    nights(later, 2)
    good, success = files(folder), runs.last_success()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(owner, name, value)
        nights(later, 1)
    later(minutes=59)
    tick()
    assert (files(folder), runs.last_success()) == (good, success)
    assert cause in runs.trouble().cause
    later(minutes=1)
    tick()
    assert (runs.trouble(), files(folder)[0]) == (None, good[1])


def test_the_check_counts_rows_and_compares_the_manifest(tmp_path):
    stored()
    manifest = archive.write_checked(whole := tmp_path / "whole.zip")
    with zipfile.ZipFile(whole) as source, zipfile.ZipFile(short := tmp_path / "short.zip", "w") as target:
        for name in source.namelist():
            target.writestr(name, b"" if name == "catalog_serial.copy" else source.read(name))
    with pytest.raises(archive.BackupError, match="0 rows of catalog_serial, not 1"):
        archive.check(short, manifest)
    with pytest.raises(archive.BackupError, match="another manifest"):
        archive.check(whole, {**manifest, "sequences": {}})


KILLED_WHILE_WRITING = """
import os, signal, django
django.setup()
from config.runtime.backup import schedule
schedule._require_room = lambda: os.kill(os.getpid(), signal.SIGKILL)
schedule.run_now()
"""


def test_after_a_kill_the_worker_clears_up_and_makes_the_backup(folder, tmp_path):
    variables = {"DATABASE_URL": url_of(), "KEYTITLE_BACKUP_FOLDER": str(folder)}
    killed = subprocess.run(
        [sys.executable, "-c", KILLED_WHILE_WRITING],
        env=environment(tmp_path, DJANGO_SETTINGS_MODULE="config.settings", **variables),
        check=False,
    )
    assert (killed.returncode, [path.suffix for path in files(folder)]) == (-signal.SIGKILL, [".part"])
    tick()
    assert files(folder) == []
    assert "interrupted" in runs.trouble().cause

    BackupRun.objects.update(started=timezone.now() - runs.RETRY)
    back_up_if_due.defer(timestamp=0)
    assert keytitle(tmp_path, "worker", "--once", **variables).returncode == 0
    assert ([path.suffix for path in files(folder)], runs.trouble()) == ([".zip"], None)


def test_a_restore_forgets_the_backups_of_the_replaced_register(later, folder, capsys):
    stored()
    nights(later, 2)
    before = files(folder)
    try:
        call_command("restore", before[0], "--overwrite")
        assert "stay until you delete them" in capsys.readouterr().out
        assert runs.last_success() is None
        nights(later, 3)
        assert (files(folder)[:2], len(files(folder))) == (before, 4)
    finally:
        empty_the_register()


def test_only_administrators_see_the_warning_and_it_needs_no_worker(later, client_as, administrator, centre):
    admin = client_as(administrator)
    for path in ("/", "/admin/", "/admin/auth/user/"):
        assert "has not been made" in admin.get(path).text
    assert "wurde nicht erstellt" in admin.get("/", headers={"Accept-Language": "de"}).text
    for user in (None, centre):
        with CaptureQueriesContext(connection) as queries:
            assert "has not been made" not in client_as(user).get("/").text
        assert not [query for query in queries if "config_backup" in query["sql"]]
    tick()
    later(hours=22, minutes=29)
    assert "backup-warning" not in admin.get("/").text
    later(minutes=2)
    assert "backup-warning" in admin.get("/").text


def test_administrators_are_mailed_once_a_day(later, folder, mail_host, administrator, centre):  # noqa: F811
    for user in (administrator, centre):
        user.email = f"{user.username}@example.org"
        user.save()
    shutil.rmtree(folder)
    tick()  # The mail server is down.
    mail_host.start()
    tick()
    assert not mail_host.received
    for _ in range(4):
        later(hours=1)
        tick()
    assert mail_host.recipients == ["administrator@example.org"]
    text = mail_host.received[0].get_content()
    assert all(words in text for words in ("failed", "fehlgeschlagen", f"Cannot write to {folder}"))
    nights(later, 1)
    assert len(mail_host.received) == 2
    folder.mkdir()
    nights(later, 2)
    assert len(mail_host.received) == 2
