import os
import shutil
from datetime import timedelta
from types import SimpleNamespace

import pytest
from aiosmtpd.smtp import AuthResult
from django.core.management import CommandError, call_command
from django.utils import timezone

from catalog import store
from catalog.models import DataVersion, sql
from catalog.models.harvests import HarvestSource
from config.environment import mail_server
from config.models import BackupRun
from config.runtime import doctor, heartbeat
from config.runtime.backup import schedule
from config.runtime.database import contents
from issn.models import Letter
from tests.databases import empty_database, url_of
from tests.issn.blocks import OPERATOR, add_block, assigned
from tests.issn.letters.conftest import mail_host, queue  # noqa: F401
from tests.processes import keytitle
from tests.records import stored

# ruff: noqa: F811
CHECKS = {name: check for name, check, _needs in doctor._CHECKS}


def says(name):
    return " ".join(doctor._attempt(CHECKS[name]))


def levels(output):
    return {line[6:19].strip(): line[:4].strip() for line in output.splitlines()}


@pytest.fixture
def free(monkeypatch):
    disk = SimpleNamespace(free=100 << 30)
    monkeypatch.setattr(shutil, "disk_usage", lambda _path: disk)
    return disk


def test_a_fresh_register_gets_advice_and_a_missing_one_is_not_made(tmp_path):
    data = tmp_path / "data"
    missing = keytitle(data, "doctor")
    assert (missing.returncode, "There is no register" in missing.stdout, data.exists()) == (1, True, False)
    keytitle(data, "migrate")
    fresh = keytitle(data, "doctor")
    assert (fresh.returncode, list(levels(fresh.stdout))) == (0, list(CHECKS)), fresh.stdout
    noted = {name for name, level in levels(fresh.stdout).items() if level == "note"}
    assert noted >= {"backup folder", "mail", "address", "job worker", "backups", "stock"}
    assert not (data / "secret-key").exists()


def test_a_dead_database_gives_lines(tmp_path):
    result = keytitle(tmp_path, "doctor", DATABASE_URL=f"postgresql://:hidden@/keytitle?host={tmp_path}")
    found = levels(result.stdout)
    assert (found["database"], found["stock"], found["allowed hosts"]) == ("FAIL", "skip", "ok")
    assert (result.returncode, result.stderr) == (1, "CommandError: These need you: database.\n")
    assert "hidden" not in result.stdout


def test_a_database_is_neither_set_up_nor_migrated(transactional_db, tmp_path, capsys):
    with empty_database() as name:
        assert "There is no register" in keytitle(tmp_path, "doctor", DATABASE_URL=url_of(name)).stdout
    rename = "UPDATE django_migrations SET app = %s WHERE app = %s AND name = '0003_backup_runs'"
    sql.execute(rename, ["aside", "config"])
    try:
        with pytest.raises(CommandError, match="migrations"):
            call_command("doctor")
    finally:
        sql.execute(rename, ["config", "aside"])
    output = capsys.readouterr().out
    assert ("Pending: 1" in output, levels(output)["backups"]) == (True, "skip")


def test_database(db, monkeypatch):
    assert says("database").startswith("ok")
    monkeypatch.setattr(doctor, "OLDEST_TESTED_POSTGRESQL", 99)
    assert says("database").startswith("note")
    sql.execute("SET TRANSACTION READ ONLY")
    assert says("database").startswith("FAIL Nothing can be saved, database read-only")


def test_connections(db, settings, monkeypatch):
    monkeypatch.setattr(doctor, "cores", lambda: 1)
    assert says("connections").startswith("ok")
    settings.KEYTITLE_DATABASE_CONNECTIONS = 100_000
    assert says("connections").startswith("note")
    monkeypatch.setattr(sql, "rows", lambda _query: [(90, 100)])
    assert says("connections").startswith("FAIL 90 of 100")


def test_migrations(db):
    contents.upgrade()
    stored()
    assert says("migrations").startswith("ok")
    DataVersion.objects.all().delete()
    assert says("migrations").startswith("FAIL The upgrade of the records")
    sql.execute("INSERT INTO django_migrations (app, name, applied) VALUES ('issn', '9999_later', now())")
    assert says("migrations").startswith("FAIL A later release")


def test_indexes(db):
    assert says("indexes").startswith("ok")
    sql.execute("DROP INDEX serial_words")
    assert says("indexes").startswith("FAIL The index serial_words")


def test_data_folder(settings, tmp_path, free):
    settings.KEYTITLE_DATA = tmp_path
    for free.free, level in ((100 << 30, "ok"), (1 << 30, "note"), (1 << 20, "FAIL")):
        assert says("data folder").startswith(level)
    settings.KEYTITLE_DATA = tmp_path / "file"
    settings.KEYTITLE_DATA.touch()
    assert says("data folder").startswith("FAIL Cannot write")


def test_backup_folder(settings, tmp_path, free):
    settings.KEYTITLE_BACKUP_FOLDER = folder = tmp_path / "backups"
    assert says("backup folder").startswith("ok None is needed")
    settings.KEYTITLE_BACKUP_SCHEDULE, settings.KEYTITLE_DATA = "30 2 * * *", tmp_path / "data"
    assert "is no folder" in says("backup folder")
    folder.mkdir()
    settings.KEYTITLE_EMBEDDED_DATABASE = True
    assert "lost with the database's disk" in says("backup folder")
    settings.KEYTITLE_EMBEDDED_DATABASE = False
    assert says("backup folder").startswith("ok")
    free.free = schedule.MIN_FREE_BYTES + 10
    (folder / "keytitle-1.zip").write_bytes(bytes(20))
    assert says("backup folder").startswith("FAIL")


@pytest.mark.parametrize("minutes", [-2, 2])
def test_clock(db, monkeypatch, minutes):
    stored()
    assert says("clock").startswith("ok")
    sql.execute("UPDATE catalog_serial SET modified = now() + interval '1 day'")
    assert says("clock").startswith("FAIL Serials are stamped")
    wrong = timezone.now() + timedelta(minutes=minutes)
    monkeypatch.setattr(timezone, "now", lambda: wrong)
    assert says("clock").startswith("FAIL This host and the database differ")


@pytest.mark.filterwarnings("ignore:Requiring AUTH", "ignore:Session.login_data")
def test_mail(mail_host, settings):
    assert says("mail").startswith("FAIL")
    mail_host.start(
        auth_require_tls=False,
        authenticator=lambda *given: AuthResult(success=given[-1].password == b"right", handled=False),
    )
    for password, level in (("wrong", "FAIL"), ("right", "ok")):
        url = f"smtp://issn:{password}@127.0.0.1:{mail_host.port}"
        settings.KEYTITLE_SMTP = mail_server(url, "issn@example.org")
        assert says("mail").startswith(level)
    mail_host.sender_answer = "550 Not your address"
    assert "550 Not your address" in says("mail")
    assert not mail_host.received


def test_letters(queue, mail_host, settings):
    queue()
    assert says("letters").startswith("ok")
    Letter.objects.update(created=timezone.now() - timedelta(days=2))
    assert says("letters").startswith("FAIL Waiting for more than a day: 1")
    Letter.objects.update(needs_operator=True, last_error="554 No relay")
    assert says("letters").startswith("FAIL The mail server said: 554")
    settings.KEYTITLE_SMTP = None
    assert says("letters").startswith("note Waiting: 1")
    Letter.objects.update(state="refused")
    assert says("letters").startswith("note Refused: 1")


@pytest.mark.parametrize(
    ("check", "setting", "value", "level"),
    [
        ("address", "KEYTITLE_URL", "https://issn.example.org", "ok"),
        ("address", "KEYTITLE_URL", "http://localhost:8000", "ok"),
        ("address", "KEYTITLE_URL", "http://issn.example.org", "FAIL"),
        ("allowed hosts", "ALLOWED_HOSTS", ["ISSN.example.org", ".example.org", "[fd00::1]"], "ok"),
        ("allowed hosts", "ALLOWED_HOSTS", ["localhost", "*"], "FAIL"),
        ("allowed hosts", "ALLOWED_HOSTS", ["issn.example.org:8000"], "FAIL"),
    ],
)
def test_address_and_hosts(settings, check, setting, value, level):
    setattr(settings, setting, value)
    assert says(check).startswith(level)


def test_secret_key(settings, tmp_path, monkeypatch):
    monkeypatch.delenv("KEYTITLE_SECRET_KEY", raising=False)
    settings.KEYTITLE_DATA, settings.KEYTITLE_EMBEDDED_DATABASE = tmp_path, True
    (key := tmp_path / "secret-key").write_text("short")
    key.chmod(0o644)
    assert says("secret key").startswith("FAIL Other accounts")
    key.chmod(0o600)
    assert "too short" in says("secret key")
    key.write_text(os.urandom(32).hex())
    assert says("secret key").startswith("ok")
    settings.KEYTITLE_EMBEDDED_DATABASE = False
    assert says("secret key").startswith("note")
    monkeypatch.setenv("KEYTITLE_SECRET_KEY", key.read_text())
    assert says("secret key").startswith("ok")


def test_job_worker(transactional_db, settings, monkeypatch):
    sql.execute("DELETE FROM procrastinate_workers")
    sql.execute("INSERT INTO procrastinate_workers (last_heartbeat) VALUES (now())")
    assert says("job worker").startswith("ok")
    sql.execute("UPDATE procrastinate_workers SET last_heartbeat = now() - interval '2 minutes'")
    assert says("job worker").startswith("note")
    monkeypatch.delenv(heartbeat.IN_PARENT)
    with heartbeat.beating("a server"):
        assert says("job worker").startswith("FAIL")
    settings.KEYTITLE_URL = "https://issn.example.org"
    assert says("job worker").startswith("FAIL")


def test_backups(transactional_db, settings, tmp_path):
    assert "Set KEYTITLE_BACKUP_SCHEDULE" in says("backups")
    call_command("backup", tmp_path / "by-hand.zip")
    assert says("backups").startswith("ok")
    settings.KEYTITLE_BACKUP_SCHEDULE, settings.KEYTITLE_BACKUP_FOLDER = "30 2 * * *", tmp_path / "folder"
    with pytest.raises(CommandError, match="Cannot write"):
        call_command("backup", "--scheduled")
    assert says("backups").startswith("FAIL The backup of")
    settings.KEYTITLE_BACKUP_FOLDER.mkdir()
    serial = stored()
    call_command("backup", "--scheduled")
    assert says("backups").startswith("ok")
    store.delete(OPERATOR, serial.pk, 1)
    call_command("backup", "--scheduled")
    assert "has shrunk" in says("backups")
    shutil.rmtree(settings.KEYTITLE_BACKUP_FOLDER)
    assert "is not on this host" in says("backups")
    BackupRun.objects.update(started=timezone.now() - timedelta(days=2))
    assert says("backups").startswith("FAIL The backup that was due")


def test_harvests(db):
    source = HarvestSource.objects.create(url="https://example.org/oai", hours=1, next_run=timezone.now())
    assert says("harvests") == "ok Sources on schedule: 1."
    HarvestSource.objects.update(next_run=timezone.now() - timedelta(hours=3))
    assert "is overdue" in says("harvests")
    source.runs.create()
    assert says("harvests").startswith("ok")
    source.runs.update(state="failed", error={"en": "No answer."})
    assert "failed: No answer." in says("harvests")
    HarvestSource.objects.update(paused=True)
    assert says("harvests").startswith("ok")


def test_stock(db, settings):
    add_block(1)
    assert says("stock").startswith("note Free ISSNs: 1.")
    settings.KEYTITLE_LOW_STOCK = 1
    assert says("stock").startswith("ok")
    assigned("Blatt")
    assert says("stock").startswith("FAIL Free ISSNs: 0.")
