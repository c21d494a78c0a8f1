"""What the record of backups says: the last good one, the next, and whether anything is wrong.

It is worked out when asked, so that it is also right while no job worker runs.
"""

import logging
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

from croniter import croniter
from django.conf import settings
from django.db import Error, connection, transaction
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Max, QuerySet
from django.utils import timezone
from django.utils.translation import gettext

from catalog.management.base import one_line
from catalog.store import clock
from catalog.transfer.report import first_line
from config.models import BackupAlert, BackupRun

logger = logging.getLogger(__name__)

#: How long after its time a backup counts as overdue.
GRACE = timedelta(hours=2)
RETRY = timedelta(hours=1)


def _latest_credible() -> datetime:
    """What a wrong clock has dated later must not put off backups until that day."""
    return timezone.now() + clock.TOLERANCE


def _newest_first() -> QuerySet[BackupRun]:
    return BackupRun.objects.filter(started__lte=_latest_credible()).order_by("-pk")


def last_good() -> BackupRun | None:
    return _newest_first().filter(state=BackupRun.State.DONE).first()


def last_success() -> datetime | None:
    """When the newest checked backup of this register was begun, by command or schedule."""
    return run.started if (run := last_good()) else None


def local(moment: datetime) -> str:
    return f"{timezone.localtime(moment):%Y-%m-%d %H:%M %Z}"


def _time_after(moment: datetime) -> datetime:
    start = moment.astimezone(timezone.get_default_timezone())
    return croniter(settings.KEYTITLE_BACKUP_SCHEDULE, start).get_next(datetime).astimezone(UTC)


def _set_up() -> datetime:
    """When the register was made, upgraded or restored, all of which apply migrations."""
    migrations = MigrationRecorder(connection).migration_qs.filter(applied__lte=_latest_credible())
    return migrations.aggregate(last=Max("applied"))["last"] or datetime.fromtimestamp(0, UTC)


def _last_attempt() -> BackupRun | None:
    return _newest_first().filter(scheduled=True).exclude(state=BackupRun.State.RUNNING).first()


def _next_time(last: BackupRun | None) -> datetime:
    if last is None:
        return _time_after(_set_up())
    regular = _time_after(last.started)
    return min(regular, last.started + RETRY) if last.state == BackupRun.State.FAILED else regular


def next_time() -> datetime | None:
    """It lies in the past after downtime. None if the schedule is off."""
    return _next_time(_last_attempt()) if settings.KEYTITLE_BACKUP_SCHEDULE else None


@dataclass(frozen=True)
class Trouble:
    #: When the backup failed, or was due.
    when: datetime
    #: Empty if it is overdue.
    cause: str = ""

    @property
    def summary(self) -> str:
        if self.cause:
            return gettext("The backup of %(time)s failed.") % {"time": local(self.when)}
        return gettext("The backup that was due on %(time)s has not been made.") % {"time": local(self.when)}

    @property
    def advice(self) -> str:
        return gettext("Tell whoever runs the server. The command “keytitle doctor” says what to do.")


def trouble() -> Trouble | None:
    if not settings.KEYTITLE_BACKUP_SCHEDULE:
        return None
    last = _last_attempt()
    if last and last.state == BackupRun.State.FAILED:
        return Trouble(last.started, last.error)
    due = _next_time(last)
    return Trouble(due) if timezone.now() > due + GRACE else None


def record_by_command(path: Path, started: datetime) -> None:
    """The backup is good even where it cannot be recorded: on a standby, or before an upgrade."""
    try:
        if BackupRun._meta.db_table in connection.introspection.table_names():
            with transaction.atomic():
                BackupRun.objects.filter(scheduled=False).delete()
                BackupRun.objects.create(
                    scheduled=False, state=BackupRun.State.DONE, started=started, path=one_line(str(path))
                )
    except Error as error:
        logger.warning("The backup is good, but the database did not record it: %s", first_line(error))


def forget() -> int:
    """For a restore: these were backups of the replaced register. Returns how many the schedule had kept."""
    kept = BackupRun.objects.exclude(digest="").count()
    BackupRun.objects.all().delete()
    BackupAlert.objects.all().delete()
    return kept
