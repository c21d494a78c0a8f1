"""Deliveries to the International Centre, what it has of each serial, and what is due."""

from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from catalog.models import Serial


class Reason(models.TextChoices):
    """Why an ISSN is due, or was in a delivery."""

    NEW = "new", _("New")
    CHANGED = "changed", _("Changed")
    CANCELLED = "cancelled", _("Cancelled ISSN")
    MERGED = "merged", _("Merged into another serial")
    REMOVED = "removed", _("ISSN or serial removed")
    UNMARKED = "unmarked", _("Mark taken off")


class Delivery(models.Model):
    at = models.DateTimeField(default=timezone.now)
    actor = models.TextField()
    #: How many records the file has.
    records = models.PositiveIntegerField()
    #: The file as it was made. Neither an edit nor a later release changes it.
    marcxml = models.TextField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"delivery-{self.pk}-{timezone.localdate(self.at)}"


class DeliveredIssn(models.Model):
    """A line of a delivery. An ISSN that has moved to another serial has one for each of the two."""

    delivery = models.ForeignKey(Delivery, on_delete=models.PROTECT, related_name="issns")
    serial = models.ForeignKey(Serial, on_delete=models.PROTECT, related_name="+", db_index=False)
    issn = models.TextField(db_collation="C", db_index=True)
    key_title = models.TextField(blank=True)
    reason = models.TextField(choices=Reason)

    class Meta:
        default_permissions = ()
        ordering = ["id"]

    def __str__(self) -> str:
        return self.issn


class Baseline(models.Model):
    """What the International Centre has of a serial. Every serial in the OAI-PMH set has one."""

    serial = models.OneToOneField(Serial, primary_key=True, on_delete=models.PROTECT, related_name="baseline")
    #: None if the record was only marked.
    delivery = models.ForeignKey(
        Delivery, null=True, blank=True, on_delete=models.PROTECT, related_name="+", db_index=False
    )
    #: The record as normalized PICA+. Empty if it has only taken over a delivered number so far.
    content = models.TextField(blank=True)
    deleted = models.BooleanField(default=False)
    #: The numbers that went out as valid with that record, and with any version of it.
    issns = ArrayField(models.TextField(), default=list)
    issns_ever = ArrayField(models.TextField(), default=list)

    class Meta:
        default_permissions = ()
        indexes = [GinIndex(fields=["issns_ever"], name="baseline_issns_ever")]

    def __str__(self) -> str:
        return " ".join(self.issns)


class DueIssn(models.Model):
    """An ISSN that waits for delivery. It follows from record, baseline and ledger, and can be rebuilt."""

    #: Made like an ``AuthorisedIssn``'s, so that the oldest serial comes first.
    id = models.BigIntegerField(primary_key=True)
    serial = models.ForeignKey(Serial, on_delete=models.PROTECT, related_name="+")
    issn = models.TextField(db_collation="C", db_index=True)
    key_title = models.TextField(blank=True)
    reason = models.TextField(choices=Reason)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.issn
