"""The table of ``config.runtime.heartbeat``."""

from django.db import models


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
