"""Letters to publishers, and the centre's own wording for them."""

import uuid

from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class Letter(models.Model):
    """Stored as it was written, so that later changes to wording or records do not alter it."""

    class Kind(models.TextChoices):
        RECEIVED = "received", _("Application received")
        QUESTION = "question", _("Question to the applicant")
        REJECTED = "rejected", _("Application rejected")
        ASSIGNED = "assigned", _("ISSN assigned")
        COPY_REMINDER = "copy_reminder", _("Reminder to send a copy")
        PUBLISHER_LINK = "publisher_link", _("Link to the publisher’s ISSNs")
        CHANGE_ACCEPTED = "change_accepted", _("Change request accepted")
        CHANGE_DECLINED = "change_declined", _("Change request declined")

    class Language(models.TextChoices):
        ENGLISH = "en", _("English")
        GERMAN = "de", _("German")

    class State(models.TextChoices):
        WAITING = "waiting", _("Waiting")
        REFUSED = "refused", _("Refused")
        SENT = "sent", _("Sent")
        STOPPED = "stopped", _("Stopped")

    UNSENT = (State.WAITING, State.REFUSED)

    kind = models.TextField(choices=Kind)
    language = models.TextField(choices=Language)
    #: What the letter is about, such as ``application:12``.
    reference = models.TextField(db_index=True, db_collation="C")
    recipient = models.TextField(blank=True)
    subject = models.TextField(blank=True)
    body = models.TextField(blank=True)
    created = models.DateTimeField(default=timezone.now)
    #: The same in every attempt, so that a mailbox can recognise a repeat.
    message_id = models.UUIDField(default=uuid.uuid4)

    state = models.TextField(choices=State, default=State.WAITING)
    attempts = models.PositiveIntegerField(default=0)
    next_attempt = models.DateTimeField(default=timezone.now)
    last_error = models.TextField(blank=True)
    #: The last error lies with the mail server or our settings for it, and not with this letter.
    needs_operator = models.BooleanField(default=False, db_default=False)
    #: A worker is sending it. If the worker dies, another takes over after this time.
    held_until = models.DateTimeField(null=True, blank=True)
    sent = models.DateTimeField(null=True, blank=True)
    #: Who marked it as sent by hand. Empty if the mail server took it.
    sent_by = models.TextField(blank=True)
    erased = models.BooleanField(default=False)

    class Meta:
        default_permissions = ()
        indexes = [
            models.Index(fields=["state", "id"], name="letter_state"),
            models.Index(fields=["next_attempt"], condition=Q(state="waiting"), name="letter_due"),
        ]

    def __str__(self) -> str:
        return f"{self.kind} {self.reference}"

    def get_absolute_url(self) -> str:
        return f"/centre/outbox/{self.pk}"

    @property
    def unsent(self) -> bool:
        return self.state in self.UNSENT


class LetterTemplate(models.Model):
    """Wording that staff changed. Without a row, the default applies."""

    kind = models.TextField(choices=Letter.Kind)
    language = models.TextField(choices=Letter.Language)
    subject = models.TextField()
    body = models.TextField()
    modified = models.DateTimeField(auto_now=True)
    modified_by = models.TextField()

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["kind", "language"], name="one_letter_template")]

    def __str__(self) -> str:
        return f"{self.kind} {self.language}"
