"""The state of this installation, which no backup holds: its processes, and the backups that it made."""

from django.db import models
from django.utils import timezone


class Heartbeat(models.Model):
    """A server or job worker that uses this database, or did until it was killed."""

    id = models.UUIDField(primary_key=True)
    name = models.TextField()
    #: Someone wants to know whether it still runs. It answers by clearing this.
    asked = models.BooleanField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.name


class BackupRun(models.Model):
    """An attempt of the schedule, or a backup that was made by command."""

    class State(models.TextChoices):
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    scheduled = models.BooleanField()
    state = models.TextField(choices=State, default=State.RUNNING)
    started = models.DateTimeField(default=timezone.now)
    path = models.TextField()
    error = models.TextField(blank=True)
    size = models.BigIntegerField(default=0)
    #: SHA-256 of a file that the schedule made and may remove. Empty for any other.
    digest = models.TextField(blank=True)
    #: How many serials, blocks and so on the register had.
    counts = models.JSONField(default=dict)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.path


class BackupAlert(models.Model):
    """One row, from the first mail about a failed or overdue backup until the next good one."""

    next_mail = models.DateTimeField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.next_mail.isoformat()
