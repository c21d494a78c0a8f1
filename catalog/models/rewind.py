from django.db import models


class Rewind(models.Model):
    """Future stamps were taken back. Whoever had read up to one of them goes on from ``at``."""

    #: The serials concerned were stamped again, later than this.
    at = models.DateTimeField()
    #: The span of the stamps that were taken back.
    first = models.DateTimeField()
    last = models.DateTimeField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.at.isoformat()
