"""The checks of `keytitle doctor`. Each says what it found and what to do, and mends nothing."""

import re
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from datetime import timedelta
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

from django.conf import settings
from django.core.management import CommandError
from django.db import Error, connection
from django.utils import timezone

from catalog import mail
from catalog.models import Serial, sql
from catalog.models.harvests import HarvestRun, HarvestSource
from catalog.store import clock, first_load, upgrading
from catalog.store.database import UnknownSchemaError, refuse_unknown_schema
from catalog.transfer.report import first_line
from catalog.transfer.workers import cores
from config import environment
from config.runtime import health, heartbeat
from config.runtime.backup import runs, schedule
from config.runtime.database import session
from config.runtime.errors import NoRegisterError
from issn.letters import outbox
from issn.models import Letter
from issn.numbers import blocks

OLDEST_TESTED_POSTGRESQL = 15
MAX_CLOCK_DIFFERENCE = timedelta(seconds=30)

_LITTLE_ROOM = 2 * 1024**3
_MAIL_TIMEOUT = 15
_STUCK_LETTER = timedelta(days=1)
_LATE_HARVEST = timedelta(hours=2)
_OLD_BACKUP = timedelta(days=7)
_LOOPBACK = ("localhost", "127.0.0.1", "[::1]", "::1")


class Level(StrEnum):
    OK = "ok"
    #: Advice. It does not change the exit status.
    NOTE = "note"
    FAIL = "FAIL"
    SKIP = "skip"


class Result(NamedTuple):
    level: Level
    text: str


def _ok(text: str) -> Result:
    return Result(Level.OK, text)


def _note(text: str) -> Result:
    return Result(Level.NOTE, text)


def _fail(text: str) -> Result:
    return Result(Level.FAIL, text)


def _database() -> Result:
    info = connection.connection.info
    version = info.server_version // 10_000
    if fault := health.fault():
        return _fail(f"Nothing can be saved, {fault.status}: {fault.cause} Mend that on the database's host.")
    if not sql.value("SELECT has_table_privilege('catalog_serial', 'INSERT')"):
        return _fail(f"The account {info.user} may not write. Name the tables' owner in DATABASE_URL.")
    if version < OLDEST_TESTED_POSTGRESQL:
        return _note(f"PostgreSQL {version} is not tested. Move to {OLDEST_TESTED_POSTGRESQL} or later.")
    return _ok(f"PostgreSQL {version} can be read and written.")


def _connections() -> Result:
    [(used, most)] = sql.rows(
        "SELECT sum(numbackends), current_setting('max_connections')::int"
        " - current_setting('superuser_reserved_connections')::int FROM pg_stat_database"
    )
    found = f"{used} of {most} are in use."
    advice = "Raise max_connections, or lower --workers or KEYTITLE_DATABASE_CONNECTIONS."
    if used >= 0.9 * most:
        return _fail(f"{found} {advice}")
    if (wanted := cores() * settings.KEYTITLE_DATABASE_CONNECTIONS + 20) > most:
        return _note(f"{found} With one web process a core, `serve` may want {wanted}. {advice}")
    return _ok(found)


def _migrations() -> Result:
    try:
        refuse_unknown_schema()
    except UnknownSchemaError as error:
        return _fail(str(error))
    if pending := session.pending_migrations():
        return _fail(f"Pending: {pending}. Make a backup, stop the servers, and run: keytitle migrate")
    if upgrading.is_due() and Serial.objects.exists():
        return _fail("The upgrade of the records is not finished. If it is not running: keytitle migrate")
    return _ok("The register is up to date.")


def _indexes() -> Result:
    if faults := list(first_load.faults()):
        return _fail(f"{faults[0]} Missing in all: {len(faults)}. `keytitle serve` builds them.")
    return _ok("No import has left any unbuilt.")


def _size(count: int) -> str:
    return f"{count / 1024**3:,.1f} GB" if count >= 1024**3 else f"{count / 1024**2:,.0f} MB"


def _nearest_existing(folder: Path) -> Path:
    return next(one for one in (folder, *folder.parents) if one.exists())


def _disk(folder: Path, setting: str, needed: int) -> Result:
    try:
        place = _nearest_existing(folder)
        tempfile.TemporaryFile(dir=place).close()
        free = shutil.disk_usage(place).free
    except OSError as error:
        return _fail(f"Cannot write to {folder}: {error.strerror}. Check its owner and disk, or {setting}.")
    found = f"{folder} has {_size(free)} free."
    if free < needed:
        return _fail(f"{found} Make room: it needs at least {_size(needed)}.")
    return _note(f"{found} Make room soon.") if free < needed + _LITTLE_ROOM else _ok(found)


def _data_folder() -> Result:
    if not settings.KEYTITLE_EMBEDDED_DATABASE and not settings.KEYTITLE_DATA.exists():
        return _ok("This host has none. Watch the disk of the database's host.")
    return _disk(settings.KEYTITLE_DATA, "KEYTITLE_DATA", schedule.MIN_FREE_BYTES)


def _backup_folder() -> Result:
    folder = settings.KEYTITLE_BACKUP_FOLDER
    if not settings.KEYTITLE_BACKUP_SCHEDULE:
        return _ok("None is needed, because the schedule is off.")
    if not schedule.is_default_folder() and not folder.is_dir():
        return _fail(f"{folder} is no folder. Make or mount it, or change KEYTITLE_BACKUP_FOLDER.")
    # By the files, so that this check needs no database.
    largest = max((path.stat().st_size for path in folder.glob("keytitle-*.zip")), default=0)
    result = _disk(folder, "KEYTITLE_BACKUP_FOLDER", schedule.MIN_FREE_BYTES + largest)
    disks = {_nearest_existing(one).stat().st_dev for one in (folder, settings.KEYTITLE_DATA)}
    if result.level != Level.FAIL and settings.KEYTITLE_EMBEDDED_DATABASE and len(disks) == 1:
        return _note(
            f"{result.text} It would be lost with the database's disk. "
            "Copy it elsewhere, or set KEYTITLE_BACKUP_FOLDER."
        )
    return result


def _clock() -> Result:
    before, theirs, after = timezone.now(), sql.value("SELECT clock_timestamp()"), timezone.now()
    difference = max(before - theirs, theirs - after)
    if difference > MAX_CLOCK_DIFFERENCE:
        seconds = difference.total_seconds()
        return _fail(f"This host and the database differ by {seconds:,.0f} seconds. Run NTP on both.")
    if fault := next(clock.faults(), None):
        return _fail(fault)
    return _ok("This host, the database and the newest change agree.")


def _mail() -> Result:
    if not (server := settings.KEYTITLE_SMTP):
        return _note(
            "No letter, password link or warning is mailed. Set KEYTITLE_SMTP_URL and KEYTITLE_MAIL_FROM."
        )
    where = f"{server.host}:{server.port}"
    try:
        mail.try_server(_MAIL_TIMEOUT)
    except mail.NotSentError as error:
        return _fail(f"{where}: {error}. Check that server, KEYTITLE_SMTP_URL and KEYTITLE_MAIL_FROM.")
    return _ok(f"{where} accepts {'the log-in and ' if server.user else ''}the sender. Nothing was sent.")


def _letters() -> Result:
    waiting = Letter.objects.filter(state=Letter.State.WAITING)
    if mail.configured():
        if cause := outbox.trouble():
            return _fail(f"The mail server said: {cause}. Mend that, then see /centre/outbox.")
        if stuck := waiting.filter(created__lt=timezone.now() - _STUCK_LETTER).count():
            return _fail(f"Waiting for more than a day: {stuck:,}. /centre/outbox shows why.")
    elif count := waiting.count():
        return _note(f"Waiting: {count:,}. Set up mail, or have the centre send them from /centre/outbox.")
    if refused := Letter.objects.filter(state=Letter.State.REFUSED).count():
        return _note(f"Refused: {refused:,}. The centre can correct them in /centre/outbox.")
    return _ok("None is stuck.")


def _address() -> Result:
    url = settings.KEYTITLE_URL
    if not url:
        return _note("Before others use the register, put it behind TLS and set KEYTITLE_URL=https://NAME.")
    if url.startswith("https:"):
        return _ok(f"{url}, with secure cookies and HSTS. The proxy and its certificate were not tried.")
    if urlsplit(url).hostname in _LOOPBACK:
        return _ok(f"{url} is on this machine only.")
    return _fail(f"{url} sends passwords unencrypted. Add a TLS proxy, and begin KEYTITLE_URL with https.")


def _hosts() -> Result:
    hosts = [host for host in dict.fromkeys(settings.ALLOWED_HOSTS) if host not in _LOOPBACK]
    if "*" in hosts:
        return _fail("Any host name is accepted. Replace * in KEYTITLE_ALLOWED_HOSTS with the real names.")
    for host in hosts:
        if not re.fullmatch(r"[a-z0-9.-]+|\[[a-f0-9.:]+\]", host.lower()):
            return _fail(f"No request can match {host}. Give bare host names, with no scheme or port.")
    return _ok(f"Requests may name {', '.join(['this machine', *hosts])}.")


def _secret_key() -> Result:
    if environment.text("KEYTITLE_SECRET_KEY"):
        return _ok("It is set in KEYTITLE_SECRET_KEY.")
    path = settings.KEYTITLE_DATA / "secret-key"  # Reading the setting would make one.
    if path.exists():
        if path.stat().st_mode & 0o077:
            return _fail(f"Other accounts may use {path}. Run: chmod 600 {path}")
        if len(path.read_bytes().strip()) < 50:
            return _fail(f"{path} is too short. Put your copy back, or delete it to get a new key.")
    if not settings.KEYTITLE_EMBEDDED_DATABASE:
        return _note("This host has its own. With several hosts, give all the same KEYTITLE_SECRET_KEY.")
    return _ok(f"It is in {path}, which no backup holds." if path.exists() else "`serve` will make one.")


def _job_worker() -> Result:
    alive = "SELECT count(*) FROM procrastinate_workers WHERE last_heartbeat > now() - interval '1 minute'"
    if count := sql.value(alive):
        return _ok(f"Seen in the last minute: {count}.")
    found = "None runs, so uploads, letters, harvests and backups wait."
    if heartbeat.running():
        return _fail(f"{found} Start `keytitle worker`, or see in the log of `serve` why its own ends.")
    # A register without an address is being tried out, and may well be stopped.
    return (_fail if settings.KEYTITLE_URL else _note)(f"{found} Start one with: keytitle serve")


def _backups() -> Result:
    last, due = runs.last_good(), runs.next_time()
    found = f"The last is of {runs.local(last.started)}." if last else "This register has no backup."
    if trouble := runs.trouble():
        mend = f"{trouble.cause} Mend that" if trouble.cause else "See that a job worker runs"
        return _fail(f"{trouble.summary} {mend}, then run `keytitle backup --scheduled`. {found}")
    if held := schedule.held_back():
        return _note(
            f"{found} The register has shrunk by more than half since {held[0].path}. "
            "If that is meant, delete the backups up to that one. If not, restore it."
        )
    if last and last.scheduled and not Path(last.path).is_file():
        return _note(f"{found} {last.path} is not on this host. Unless you moved it, make another.")
    if due is None:
        if last and timezone.now() - last.started < _OLD_BACKUP:
            return _ok(f"{found} The schedule is off.")
        return _note(f"{found} Set KEYTITLE_BACKUP_SCHEDULE, or run: keytitle backup FILE")
    found += f" The next is due on {runs.local(due)}."
    if mail.configured() and not schedule.recipients():
        return _note(f"{found} Give an administrator an e-mail address, so that a failure is mailed.")
    return _ok(found) if last else _note(f"{found} To have one now: keytitle backup --scheduled")


def _harvest_fault(source: HarvestSource) -> str | None:
    newest_first = source.runs.order_by("-pk")
    ended = newest_first.filter(state__in=[HarvestRun.State.DONE, HarvestRun.State.FAILED]).first()
    if ended and ended.state == HarvestRun.State.FAILED:
        return f"{source} failed: {ended.error.get('en', '')} Correct or pause it under Administration."
    # Sources take turns, and a first run can last for hours.
    late = source.next_run and source.next_run < timezone.now() - _LATE_HARVEST
    busy = HarvestRun.objects.filter(
        state=HarvestRun.State.RUNNING, started__gt=timezone.now() - timedelta(1)
    )
    return f"{source} is overdue. See that a job worker runs." if late and not busy.exists() else None


def _harvests() -> Result:
    sources = HarvestSource.objects.filter(paused=False).exclude(hours=None).order_by("pk")
    if faults := list(filter(None, map(_harvest_fault, sources))):
        return _fail(faults[0] + (f" Other sources in trouble: {len(faults) - 1}." if faults[1:] else ""))
    return _ok(f"Sources on schedule: {len(sources)}." if sources else "No source has a schedule.")


def _stock() -> Result:
    stock = blocks.stock()
    if not stock.blocks:
        return _note("There is no block of ISSNs. To assign any: keytitle add_block FIRST LAST")
    found = f"Free ISSNs: {stock.free:,}."
    advice = "Ask the ISSN International Centre for a block, then: keytitle add_block FIRST LAST"
    if not stock.free:
        return _fail(f"{found} {advice}")
    return _note(f"{found} {advice}") if stock.is_low else _ok(found)


#: Each with the check that must not have failed, because it would fail for the same cause.
_CHECKS: list[tuple[str, Callable[[], Result], str | None]] = [
    ("database", _database, None),
    ("connections", _connections, "database"),
    ("migrations", _migrations, "database"),
    ("indexes", _indexes, "migrations"),
    ("data folder", _data_folder, None),
    ("backup folder", _backup_folder, None),
    ("clock", _clock, "database"),
    ("mail", _mail, None),
    ("letters", _letters, "migrations"),
    ("address", _address, None),
    ("allowed hosts", _hosts, None),
    ("secret key", _secret_key, None),
    ("job worker", _job_worker, "migrations"),
    ("backups", _backups, "migrations"),
    ("harvests", _harvests, "migrations"),
    ("stock", _stock, "migrations"),
]


def _open_database(stack: ExitStack) -> Result | None:
    try:
        stack.enter_context(session.database(migrate=False, any_schema=True))
    except NoRegisterError as error:
        return _fail(str(error))
    except (CommandError, Error) as error:
        embedded = settings.KEYTITLE_EMBEDDED_DATABASE
        advice = "Check the data folder." if embedded else "Start PostgreSQL, or correct DATABASE_URL."
        return _fail(f"{first_line(error).rstrip('.')}. {advice}")
    return None


def _attempt(check: Callable[[], Result]) -> Result:
    try:
        return check()
    except (Error, OSError) as error:
        return _fail(f"It could not be checked: {first_line(error).rstrip('.')}. Mend that, and ask again.")


def examine() -> Iterator[tuple[str, Result]]:
    with ExitStack() as stack:
        closed = _open_database(stack)
        blocked_by = {"database": "database", "migrations": "database"} if closed else {}
        for name, check, needs in _CHECKS:
            if closed and name == "database":
                result = closed
            elif needs and needs in blocked_by:
                result = Result(Level.SKIP, f"Mend the {blocked_by[needs]} first.")
            else:
                result = _attempt(check)
                if name == "migrations" and result.level == Level.FAIL:
                    blocked_by[name] = name
            yield name, result
