"""The review queue's tables: the results of scans ("surveys") and dismissals, all outside the write path."""

from django.db import models

from catalog.models.serials import Serial


class SurveyedFinding(models.Model):
    """A finding that compares serials, as the last scan (``catalog.review.scan``) found it."""

    pk = models.CompositePrimaryKey("rule", "serial", "field", "subject")
    rule = models.TextField(db_collation="C")
    serial = models.ForeignKey(Serial, on_delete=models.DO_NOTHING, related_name="+", db_constraint=False)
    field = models.TextField(blank=True, db_collation="C")
    subject = models.TextField(blank=True, db_collation="C")
    #: The oldest of the serials that this one is at odds with.
    other = models.ForeignKey(
        Serial, null=True, blank=True, on_delete=models.DO_NOTHING, related_name="+", db_constraint=False
    )

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.rule} {self.field} {self.subject}"


class Survey(models.Model):
    """One row, which says up to which change the register has been scanned."""

    #: Every change up to this ``Serial.modified`` has been examined.
    watermark = models.DateTimeField()
    #: The id of the last ``Rewind`` before that.
    rewind = models.BigIntegerField(db_default=0)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.watermark.isoformat()


class Dismissal(models.Model):
    """A decision to leave a finding as it is. It names the offending value, so it outlives rewritten rows."""

    pk = models.CompositePrimaryKey("rule", "serial", "field", "subject")
    rule = models.TextField(db_collation="C")
    serial = models.ForeignKey(
        Serial, on_delete=models.DO_NOTHING, related_name="+", db_index=False, db_constraint=False
    )
    field = models.TextField(blank=True, db_collation="C")
    subject = models.TextField(blank=True, db_collation="C")
    reason = models.TextField()
    #: Kept as text, so that it outlives accounts and their renaming.
    actor = models.TextField()
    at = models.DateTimeField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.rule} {self.field} {self.subject}"
