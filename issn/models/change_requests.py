"""Changes to a serial that someone has reported to the centre."""

import uuid

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog.models import Serial


class ChangeRequest(models.Model):
    class Kind(models.TextChoices):
        TITLE = "title", _("It has a new title")
        PUBLISHER = "publisher", _("It has a new publisher")
        ADDRESS = "address", _("It has a new web address or place")
        CEASED = "ceased", _("It has ceased")
        OTHER = "other", _("Something else")

    class State(models.TextChoices):
        OPEN = "open", _("To review")
        ACCEPTED = "accepted", _("Accepted")
        DECLINED = "declined", _("Declined")

    #: Erasing empties these. Free text may name the sender too.
    PERSONAL_FIELDS = ("email", "text", "new_value", "reply")

    #: What a restore recognises it by.
    key = models.UUIDField(default=uuid.uuid4, unique=True)
    serial = models.ForeignKey(Serial, on_delete=models.PROTECT, related_name="+")
    #: Empty if the serial had none.
    issn = models.TextField(blank=True)
    kind = models.TextField(choices=Kind)
    text = models.TextField(blank=True)
    #: The new title, publisher or address, if the sender gave it apart from the text.
    new_value = models.TextField(blank=True)
    year = models.PositiveSmallIntegerField(null=True, blank=True)
    email = models.TextField(blank=True)
    #: It came through a publisher's link, so the address is that of a known contact.
    from_publisher = models.BooleanField(default=False)
    #: The language of the letter.
    language = models.TextField()
    created = models.DateTimeField(default=timezone.now)

    state = models.TextField(choices=State, default=State.OPEN)
    decided = models.DateTimeField(null=True, blank=True)
    decided_by = models.TextField(blank=True)
    #: The centre's remark, or its reason for declining.
    reply = models.TextField(blank=True)
    new_issns = ArrayField(models.TextField(), default=list, blank=True)
    erased = models.DateTimeField(null=True, blank=True)

    class Meta:
        default_permissions = ()
        indexes = [models.Index(fields=["state", "id"], name="change_request_state")]

    def __str__(self) -> str:
        return gettext("Change request %(number)s") % {"number": self.pk}

    def get_absolute_url(self) -> str:
        return reverse("centre-change-request", args=[self.pk])

    @property
    def reference(self) -> str:
        """What its letter is filed under."""
        return f"change-request:{self.pk}"

    @property
    def is_open(self) -> bool:
        return self.state == self.State.OPEN

    @property
    def holder(self) -> Serial:
        """A merge takes the request along to the serial that survives."""
        return self.serial.merged_into or self.serial


class ChangeSubmission(models.Model):
    """A recent use of the form, for the rate limit and for recognising a repeat. Both digests are keyed."""

    change_request = models.OneToOneField(ChangeRequest, on_delete=models.CASCADE, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    sender = models.TextField()
    content = models.TextField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.at.isoformat()
