"""Files that show a publication, and the reminders to send one."""

import uuid

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from catalog.models import Serial
from issn.models.applications import Application

#: By media type. The first is added to a name that has none of them.
EXTENSIONS = {"application/pdf": (".pdf",), "image/png": (".png",), "image/jpeg": (".jpg", ".jpeg")}


class _PresentFiles(models.Manager["Evidence"]):
    def get_queryset(self) -> models.QuerySet["Evidence"]:
        return super().get_queryset().filter(erased=False).defer("content")


class Evidence(models.Model):
    """A cover, imprint page or screenshot.

    With neither application nor serial, it is held for a form that came back to its sender.
    """

    #: Secret. It names a held file in its form, and any file across a restore.
    key = models.UUIDField(default=uuid.uuid4, unique=True)
    application = models.ForeignKey(Application, models.CASCADE, null=True, blank=True, related_name="files")
    serial = models.ForeignKey(Serial, models.PROTECT, null=True, blank=True, related_name="+")
    name = models.TextField(blank=True)
    media_type = models.TextField()
    size = models.PositiveIntegerField()
    sha256 = models.TextField(blank=True)
    content = models.BinaryField()
    at = models.DateTimeField(default=timezone.now, db_index=True)
    #: A keyed digest of the sender's address, for the rate limit.
    sender = models.TextField(blank=True)
    #: The empty row stays, so that a restore can tell which files to erase again.
    erased = models.BooleanField(default=False)

    objects = _PresentFiles()
    with_erased = models.Manager()  # noqa: DJ012 (the first manager is the default)

    class Meta:
        default_permissions = ()
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(
                condition=Q(erased=False) | Q(name="", sha256="", content=b""), name="erased_file_is_empty"
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("centre-file", args=[self.pk])

    @property
    def download_name(self) -> str:
        """The extension decides which program opens a saved file, so it must agree with the content."""
        fitting = EXTENSIONS[self.media_type]
        return self.name if self.name.lower().endswith(fitting) else self.name + fitting[0]


class Reminder(models.Model):
    """One ISSN in a letter that asked for an overdue copy."""

    issn = models.TextField(db_index=True, db_collation="C")
    #: What the letter is filed under: an application or a publisher.
    reference = models.TextField(db_collation="C")
    #: Of the letter's upload link, and so the same for all its ISSNs.
    token = models.TextField(db_collation="C")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["token", "issn"], name="reminded_once_a_letter")]

    def __str__(self) -> str:
        return self.issn
