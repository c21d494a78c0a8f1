"""Publishers' applications for ISSNs."""

import secrets

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _

from catalog.models import Serial
from catalog.record import description
from catalog.record.authorised import Authorisation, authorisations


def new_token() -> str:
    return secrets.token_urlsafe(24)


class Application(models.Model):
    class State(models.TextChoices):
        OPEN = "open", _("To review")
        ASKED = "asked", _("Waiting for an answer")
        APPROVED = "approved", _("Approved")
        REJECTED = "rejected", _("Rejected")

    UNDECIDED = (State.OPEN, State.ASKED)
    #: Only the centre sees these, and erasing empties them.
    CONTACT_FIELDS = ("contact", "email", "phone", "address", "remarks")

    #: Stored as it is, because every letter repeats the status link.
    token = models.TextField(unique=True, default=new_token, db_collation="C")
    state = models.TextField(choices=State, default=State.OPEN)
    created = models.DateTimeField(default=timezone.now)
    decided = models.DateTimeField(null=True, blank=True)
    decided_by = models.TextField(blank=True)
    erased = models.DateTimeField(null=True, blank=True)
    #: The language of the letters.
    language = models.TextField()
    #: Where the applicant reached the register, for centres that set no public address.
    origin = models.TextField(blank=True)
    #: Rises whenever the details below, or those of a publication, change.
    version = models.PositiveIntegerField(default=1, db_default=1)
    assignee = models.ForeignKey(
        settings.AUTH_USER_MODEL, on_delete=models.SET_NULL, null=True, blank=True, related_name="+"
    )
    #: What staff have typed on its page and not sent yet, by the name of the input.
    draft = models.JSONField(default=dict, db_default={}, blank=True)

    #: As the applicant typed it.
    publisher = models.TextField()
    #: Set by the approval, or before it by the centre or the publisher's own link. Never by a stranger.
    known_publisher = models.ForeignKey(
        "issn.Publisher", null=True, blank=True, on_delete=models.PROTECT, related_name="applications"
    )
    contact = models.TextField(blank=True)
    email = models.TextField(blank=True)
    phone = models.TextField(blank=True)
    address = models.TextField(blank=True)
    remarks = models.TextField(blank=True)

    class Meta:
        default_permissions = ()
        indexes = [models.Index(fields=["state", "id"], name="application_state")]

    def __str__(self) -> str:
        return gettext("Application %(number)s") % {"number": self.pk}

    def get_absolute_url(self) -> str:
        return reverse("centre-application", args=[self.pk])

    @property
    def status_path(self) -> str:
        return reverse("application-status", args=[self.token])

    @property
    def status_url(self) -> str:
        return (settings.KEYTITLE_URL or self.origin) + self.status_path

    @property
    def reference(self) -> str:
        """What its letters are filed under."""
        return f"application:{self.pk}"

    @property
    def undecided(self) -> bool:
        return self.state in self.UNDECIDED


class Publication(models.Model):
    """One title of an application, as the publisher described it."""

    class Medium(models.TextChoices):
        PRINT = "print", _("Print")
        ONLINE = "online", _("Online")
        BOTH = "both", _("Print and online")

    application = models.ForeignKey(Application, on_delete=models.CASCADE, related_name="publications")
    title = models.TextField()
    medium = models.TextField(choices=Medium)
    place = models.TextField()
    #: ``2027`` or ``2027-03``.
    start = models.TextField()
    frequency = models.TextField()
    language = models.TextField()
    url = models.TextField(blank=True)
    earlier_title = models.TextField(blank=True)
    earlier_issn = models.TextField(blank=True)
    other_edition_title = models.TextField(blank=True)
    other_edition_issn = models.TextField(blank=True)
    #: Why the approval gave it no ISSN.
    left_out = models.TextField(blank=True)

    class Meta:
        default_permissions = ()
        ordering = ["id"]

    def __str__(self) -> str:
        return self.title

    @property
    def media(self) -> tuple[str, ...]:
        return ("print", "online") if self.medium == self.Medium.BOTH else (self.medium,)

    @property
    def forthcoming(self) -> bool:
        return self.start > timezone.localdate().strftime("%Y-%m")


class GrantedIssn(models.Model):
    """The number that an approval gave to a publication in one medium."""

    publication = models.ForeignKey(Publication, on_delete=models.CASCADE, related_name="granted")
    medium = models.TextField(choices=Publication.Medium)
    serial = models.ForeignKey(Serial, on_delete=models.PROTECT, related_name="+")
    issn = models.TextField()

    class Meta:
        default_permissions = ()
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["publication", "medium"], name="granted_once")]

    def __str__(self) -> str:
        return self.issn

    @property
    def holder(self) -> Serial:
        """A merge takes the number along to the serial that survives."""
        return self.serial.merged_into or self.serial

    @property
    def _entry(self) -> Authorisation | None:
        held = [] if self.holder.deleted else authorisations(self.holder.record)
        return next((entry for entry in held if entry.issn == self.issn), None)

    @property
    def key_title(self) -> str:
        """As the register has it now. Empty if the serial no longer holds the number."""
        entry = self._entry
        return entry.shown_key_title if entry else ""

    @property
    def status(self) -> str:
        """That of its field 2005 now, or ``cancelled``."""
        entry = self._entry
        return description.status_of(entry, self.holder.record) if entry else "cancelled"


class Exchange(models.Model):
    """Something that the centre or the applicant said about an application."""

    class Kind(models.TextChoices):
        QUESTION = "question", _("Question from the centre")
        ANSWER = "answer", _("Answer from the applicant")
        REJECTION = "rejection", _("Reason for the rejection")

    application = models.ForeignKey(Application, on_delete=models.CASCADE, related_name="exchanges")
    kind = models.TextField(choices=Kind)
    text = models.TextField(blank=True)
    at = models.DateTimeField(default=timezone.now)
    #: Empty for the applicant.
    actor = models.TextField(blank=True)

    class Meta:
        default_permissions = ()
        ordering = ["id"]

    def __str__(self) -> str:
        return self.get_kind_display()


class Note(models.Model):
    """Among staff. It is no ``Exchange``, so that nothing made for the applicant can include it."""

    application = models.ForeignKey(Application, on_delete=models.CASCADE, related_name="notes")
    text = models.TextField()
    at = models.DateTimeField(default=timezone.now)
    actor = models.TextField()

    class Meta:
        default_permissions = ()
        ordering = ["id"]

    def __str__(self) -> str:
        return self.text


class Correction(models.Model):
    """One detail that the centre changed. Erasing empties both values of a contact field."""

    application = models.ForeignKey(Application, on_delete=models.CASCADE, related_name="corrections")
    publication = models.ForeignKey(Publication, on_delete=models.CASCADE, null=True, related_name="+")
    field = models.TextField()
    before = models.TextField(blank=True)
    after = models.TextField(blank=True)
    at = models.DateTimeField(default=timezone.now)
    actor = models.TextField()

    class Meta:
        default_permissions = ()
        ordering = ["id"]

    def __str__(self) -> str:
        return self.field


class ReusableText(models.Model):
    """A question or a reason for rejection that the centre needs often."""

    class Kind(models.TextChoices):
        QUESTION = "question", _("Question")
        REASON = "reason", _("Reason for the rejection")

    kind = models.TextField(choices=Kind)
    name_en = models.TextField()
    text_en = models.TextField()
    name_de = models.TextField()
    text_de = models.TextField()
    version = models.PositiveIntegerField(default=1)

    class Meta:
        default_permissions = ()
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name_de if get_language() == "de" else self.name_en

    def text(self, language: str) -> str:
        return self.text_de if language == "de" else self.text_en


class Submission(models.Model):
    """A recent use of the form, for the rate limit and for recognising a repeat. Both digests are keyed."""

    application = models.OneToOneField(Application, on_delete=models.CASCADE, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    #: Empty if the centre entered the application.
    sender = models.TextField()
    content = models.TextField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.at.isoformat()
