"""The OAI-PMH sources that the register follows, their runs, and their clashes with edits made here."""

from datetime import datetime, timedelta

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from catalog.formats.pica import normalized
from catalog.models.serials import Serial
from catalog.record import Record


class HarvestSource(models.Model):
    """Its checkpoint is stored in one transaction with each page, so no backup has it ahead of the data."""

    url = models.CharField(_("address"), max_length=500)
    prefix = models.CharField(
        _("metadata prefix"),
        max_length=100,
        help_text=_("The source's name for PPXML or MARCXML, such as PicaPlus-xml or MARC21-xml."),
    )
    set_spec = models.CharField(_("OAI set"), max_length=200, blank=True)
    #: Encrypted. Empty for an open source.
    token = models.TextField(blank=True)
    hours = models.PositiveSmallIntegerField(
        _("hours between runs"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(24 * 31)],
        help_text=_("Leave it empty to run the source only on request."),
    )
    paused = models.BooleanField(_("paused"), default=False)
    next_run = models.DateTimeField(_("next run"), null=True, blank=True)
    last_success = models.DateTimeField(_("last successful run"), null=True, blank=True)

    #: Every change before this moment, on the server's clock, has been read.
    since = models.DateTimeField(_("read up to"), null=True, blank=True)
    #: For a list that is read in part: the server's date on its first page, and the way to its next page.
    list_began = models.DateTimeField(null=True, blank=True)
    resumption_token = models.TextField(blank=True)
    #: Rises with each change of the checkpoint. A run that finds another value than its own must stop.
    step = models.BigIntegerField(default=0)

    class Meta:
        verbose_name = _("harvested source")
        verbose_name_plural = _("harvested sources")
        constraints = [models.UniqueConstraint(fields=["url", "prefix", "set_spec"], name="harvest_source")]

    def __str__(self) -> str:
        return f"{self.url} ({', '.join(filter(None, (self.prefix, self.set_spec)))})"

    def scheduled_after(self, wait: timedelta) -> datetime | None:
        return timezone.now() + wait if self.hours and not self.paused else None


class HarvestRun(models.Model):
    class State(models.TextChoices):
        RUNNING = "running", _("Running")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")
        INTERRUPTED = "interrupted", _("Interrupted")

    source = models.ForeignKey(
        HarvestSource, on_delete=models.CASCADE, related_name="runs", verbose_name=_("harvested source")
    )
    state = models.TextField(_("Status"), choices=State, default=State.RUNNING)
    started = models.DateTimeField(_("start of the run"), default=timezone.now)
    ended = models.DateTimeField(_("end of the run"), null=True, blank=True)
    counts = models.JSONField(default=dict)
    #: The error, and each of the remarks, is a text by language code.
    error = models.JSONField(default=dict)
    remarks = models.JSONField(default=list)

    class Meta:
        verbose_name = _("harvest run")
        verbose_name_plural = _("harvest runs")
        default_permissions = ("view",)

    def __str__(self) -> str:
        return f"{timezone.localtime(self.started):%Y-%m-%d %H:%M}"


class HarvestedItem(models.Model):
    """Which serial an OAI-PMH identifier stands for. A deletion may come with nothing else."""

    #: In the place of a digest.
    DELETED = "deleted"

    pk = models.CompositePrimaryKey("source", "identifier")
    source = models.ForeignKey(HarvestSource, on_delete=models.CASCADE, related_name="items", db_index=False)
    identifier = models.TextField(db_collation="C")
    serial = models.ForeignKey(Serial, on_delete=models.DO_NOTHING, related_name="+", db_constraint=False)
    #: Of the version that the source sent last, whether or not it was applied.
    digest = models.TextField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.identifier


class Clash(models.Model):
    """A source's version of a serial that was edited here. It waits until someone decides."""

    serial = models.ForeignKey(Serial, on_delete=models.DO_NOTHING, related_name="+", db_constraint=False)
    #: The source's address, as text, so that the clash outlives the source.
    origin = models.TextField()
    #: Normalized PICA+. Empty if the source deleted the record.
    content = models.TextField(blank=True)
    #: The catalogue whose record numbers it uses.
    catalogue = models.TextField()
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.serial_id} {self.origin}"

    @property
    def record(self) -> Record:
        return normalized.deserialise(self.content) if self.content else Record()
