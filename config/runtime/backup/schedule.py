"""Backups by themselves: making the one that is due, removing old ones, and mailing administrators."""

import hashlib
import logging
import secrets
import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import timedelta
from pathlib import Path

import psycopg
from django.conf import settings
from django.contrib.auth.models import User
from django.db import Error, connection
from django.db.models import Q
from django.utils import timezone, translation
from django.utils.translation import gettext

from catalog import mail
from catalog.accounts.roles import Role
from catalog.management.base import one_line
from catalog.models import Serial
from catalog.transfer.report import first_line
from config.models import BackupAlert, BackupRun
from config.runtime.backup import archive, runs
from config.runtime.backup.archive import BackupError

logger = logging.getLogger(__name__)

#: A backup gives up rather than leave less, because the database may need the same disk.
MIN_FREE_BYTES = 256 * 1024 * 1024

_LOCK = int.from_bytes(b"a backup")
_BETWEEN_MAILS = timedelta(days=1)
_HISTORY = timedelta(days=90)


@contextmanager
def _lock() -> Iterator[bool]:
    """Whether it is ours. A transaction of its own holds it, so it ends with a kill, also behind a pooler."""
    with connection.wrap_database_errors:
        holder = psycopg.connect(**connection.get_connection_params())
    with closing(holder):
        with connection.wrap_database_errors:
            holder.execute("SET LOCAL idle_in_transaction_session_timeout = 0")
            [(is_ours,)] = holder.execute("SELECT pg_try_advisory_xact_lock(%s)", [_LOCK])
        try:
            yield is_ours
        finally:
            with suppress(psycopg.Error):
                holder.rollback()  # Closing alone would release it a moment after we return.


def _is_due() -> bool:
    due = runs.next_time()
    return due is not None and due <= timezone.now()


def run_if_due() -> None:
    """One backup makes up for all that were missed."""
    if _is_due() or BackupRun.objects.filter(state=BackupRun.State.RUNNING).exists():
        with _lock() as is_ours:
            if is_ours:
                _close_interrupted()
                if _is_due():
                    _run()


def run_now() -> BackupRun:
    with _lock() as is_ours:
        if not is_ours:
            raise BackupError("A backup is being made just now.")
        _close_interrupted()
        return _run()


def _draft(path: Path) -> Path:
    return path.with_name(f".{path.name}.part")


def _fail(run: BackupRun, cause: str) -> None:
    logger.error("The backup failed: %s", cause)
    with suppress(OSError):
        _draft(Path(run.path)).unlink()
    run.state, run.error = BackupRun.State.FAILED, one_line(cause)
    run.save()


def _close_interrupted() -> None:
    for run in BackupRun.objects.filter(state=BackupRun.State.RUNNING):
        _fail(run, "It was interrupted: its process was stopped, or lost the database.")


def is_default_folder() -> bool:
    return settings.KEYTITLE_BACKUP_FOLDER == settings.KEYTITLE_DATA / "backups"


def _require_room() -> None:
    folder = settings.KEYTITLE_BACKUP_FOLDER
    if shutil.disk_usage(folder).free < MIN_FREE_BYTES:
        raise BackupError(f"Less than {MIN_FREE_BYTES >> 20} MB would be left on the disk of {folder}.")


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _write(run: BackupRun) -> None:
    path = Path(run.path)
    # Any other that is missing may be a disk that is not mounted.
    if is_default_folder():
        settings.KEYTITLE_DATA.mkdir(mode=0o700, parents=True, exist_ok=True)
        path.parent.mkdir(mode=0o700, exist_ok=True)
    draft = _draft(path)
    serials = Serial.objects.filter(deleted=False).count()
    tables = archive.write_checked(draft, before_block=_require_room)["tables"]
    # A deleted serial keeps its row, so rows would not show that the register was emptied.
    run.counts = {table: tables[table]["rows"] for table in archive.MAIN_TABLES} | {"catalog_serial": serials}
    run.size, run.digest = draft.stat().st_size, _digest(draft)
    run.save()  # First, so that a kill cannot leave a file that nothing would ever remove.
    archive.put_in_place(draft, path)


def _run() -> BackupRun:
    folder, now = settings.KEYTITLE_BACKUP_FOLDER, timezone.now()
    # The random part keeps apart registers that share a folder.
    name = f"keytitle-{now:%Y%m%dT%H%M%SZ}-{secrets.token_hex(3)}.zip"
    run = BackupRun.objects.create(scheduled=True, started=now, path=str(folder / name))
    try:
        _write(run)
    except BackupError as error:
        _fail(run, str(error))
    except OSError as error:
        _fail(run, f"Cannot write to {folder}: {error.strerror or error}.")
    except Error as error:
        _fail(run, f"The database failed: {first_line(error)}")
    except BaseException as error:
        _fail(run, f"It was ended by {type(error).__name__}.")
        raise
    else:
        run.state = BackupRun.State.DONE
        run.save()
        BackupAlert.objects.all().delete()
        _remove_old(run)
    return run


def _kept() -> list[BackupRun]:
    """The schedule's files that are in the folder, newest first."""
    made = BackupRun.objects.exclude(digest="").order_by("-pk")
    folder = settings.KEYTITLE_BACKUP_FOLDER
    return [run for run in made if (path := Path(run.path)).parent == folder and path.is_file()]


def _holds_far_more(older: BackupRun, newer: BackupRun) -> bool:
    return any(count > 2 * newer.counts.get(table, count) for table, count in older.counts.items())


def held_back() -> list[BackupRun]:
    """Backups that are not removed, because the register has since lost more than half of something."""
    kept = _kept()
    return [run for run in kept if _holds_far_more(run, kept[0])]


def _remove_old(newest: BackupRun) -> None:
    kept = _kept()
    ordinary = [run for run in kept if not _holds_far_more(run, newest)]
    if len(ordinary) < len(kept):
        logger.warning("The register has shrunk by more than half. The backups from before that are kept.")
    for run in ordinary[settings.KEYTITLE_BACKUP_KEEP :]:
        path = Path(run.path)
        try:
            if _digest(path) == run.digest:  # Otherwise someone has put another file in its place.
                path.unlink()
            run.delete()
        except OSError as error:
            logger.error("Cannot remove the old backup %s: %s.", path, error.strerror)
    forgotten = BackupRun.objects.filter(scheduled=True, started__lt=newest.started - _HISTORY)
    forgotten.exclude(pk__in=[run.pk for run in kept]).delete()


def recipients() -> list[str]:
    administrators = User.objects.filter(Q(groups__name=Role.ADMIN) | Q(is_superuser=True), is_active=True)
    return sorted(set(administrators.exclude(email="").values_list("email", flat=True)))


def _claim_mail() -> bool:
    """True for one of all workers. If it then reaches no one, the next tries after ``RETRY``."""
    now = timezone.now()
    BackupAlert.objects.get_or_create(pk=1, defaults={"next_mail": now})
    # A time further ahead than we ever set comes from a wrong clock.
    due = Q(next_mail__lte=now) | Q(next_mail__gt=now + 2 * _BETWEEN_MAILS)
    return bool(BackupAlert.objects.filter(due).update(next_mail=now + runs.RETRY))


def _alert(trouble: runs.Trouble, recipient: str) -> mail.Mail:
    """In both languages, because an account has none of its own."""
    subjects, paragraphs = [], []
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            subjects.append(gettext("Backup missing"))
            paragraphs.append(f"{trouble.summary} {trouble.advice}")
    body = "\n\n".join(filter(None, [*paragraphs, trouble.cause, settings.KEYTITLE_URL]))
    languages = ", ".join(language for language, _name in settings.LANGUAGES)
    return mail.Mail("Keytitle", recipient, f"Keytitle: {' / '.join(subjects)}", body, languages)


def mail_administrators() -> None:
    """Once a day while there is trouble. It bypasses the outbox, which is the centre's."""
    trouble = runs.trouble()
    if not (trouble and mail.configured()):
        return
    # After downtime the backup that catches up is under way, and needs no mail.
    under_way = BackupRun.objects.filter(
        state=BackupRun.State.RUNNING, started__gt=timezone.now() - runs.GRACE
    )
    if (not trouble.cause and under_way.exists()) or not _claim_mail():
        return
    for recipient in recipients():
        try:
            mail.send(_alert(trouble, recipient))
        except mail.ServerDownError:
            return  # It is in the log, and would be the same for the others.
        except mail.NotSentError as error:
            logger.warning("An administrator did not get the mail about backups: %s", type(error).__name__)
        else:
            BackupAlert.objects.update(next_mail=timezone.now() + _BETWEEN_MAILS)
