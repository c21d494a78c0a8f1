"""Files that were uploaded for import, and what became of them."""

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _


class Upload(models.Model):
    class State(models.TextChoices):
        PREVIEWING = "previewing", _("Making the preview")
        CHOOSING = "choosing", _("Choose the columns")
        PREVIEWED = "previewed", _("Ready to import")
        IMPORTING = "importing", _("Importing")
        DONE = "done", _("Imported")
        CANCELLED = "cancelled", _("Cancelled")
        EXPIRED = "expired", _("Expired")
        FAILED = "failed", _("Failed")

    #: In these states a job is waiting or running.
    BUSY = (State.PREVIEWING, State.IMPORTING)
    #: In these the file waits for its user.
    WAITING = (State.CHOOSING, State.PREVIEWED)

    user = models.ForeignKey(settings.AUTH_USER_MODEL, on_delete=models.CASCADE, related_name="+")
    created = models.DateTimeField(auto_now_add=True)
    name = models.TextField()
    size = models.BigIntegerField()
    format_name = models.TextField()
    #: The uploader's, in which the job words its remarks.
    language = models.TextField()

    source = models.TextField(blank=True)
    derive_2005 = models.BooleanField(default=False)
    overwrite = models.BooleanField(default=False)
    #: For tables: the user's ``ColumnChoice``s, and the ``Layout`` of each table as it was last read.
    column_choices = models.JSONField(default=list)
    layouts = models.JSONField(default=list)

    state = models.TextField(choices=State, default=State.PREVIEWING)
    #: From here on, the report is the import's and no longer the preview's.
    confirmed = models.BooleanField(default=False)
    cancelling = models.BooleanField(default=False)
    job_id = models.BigIntegerField(null=True)
    #: How often the job has been started. Only the latest start may report.
    attempt = models.PositiveSmallIntegerField(default=0)
    percent = models.PositiveSmallIntegerField(default=0)
    report = models.JSONField(default=dict)
    #: The first records that are created or changed.
    samples = models.JSONField(default=list)
    error = models.TextField(blank=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("upload", args=[self.pk])

    @property
    def busy(self) -> bool:
        return self.state in self.BUSY


class UploadPiece(models.Model):
    """Part of a file. It is in the database because the job may run on another host."""

    upload = models.ForeignKey(Upload, on_delete=models.CASCADE, related_name="pieces")
    data = models.BinaryField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Piece {self.pk} of upload {self.upload_id}"


class UploadRemark(models.Model):
    """A line of the report. One about the whole file has no position."""

    class Kind(models.TextChoices):
        FAILURE = "failure", _("Failure")
        NOTICE = "notice", _("Notice")

    upload = models.ForeignKey(Upload, on_delete=models.CASCADE, related_name="remarks", db_index=False)
    kind = models.TextField(choices=Kind)
    position = models.TextField(blank=True)
    number = models.TextField(blank=True)
    title = models.TextField(blank=True)
    text = models.TextField()

    class Meta:
        default_permissions = ()
        indexes = (models.Index(fields=("upload", "kind", "id"), name="upload_remarks_in_order"),)

    def __str__(self) -> str:
        return self.text
