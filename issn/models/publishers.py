"""Publishers, their contacts, and which serials are theirs."""

import uuid

from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext

from catalog.models import Serial
from issn.models.letters import Letter


def default_language() -> str:
    return "de" if settings.KEYTITLE_CENTRE_COUNTRY.endswith(("DE", "AT")) else "en"


class PublisherQuerySet(models.QuerySet["Publisher"]):
    def live(self) -> "PublisherQuerySet":
        """Without those that were merged into another."""
        return self.filter(merged_into=None)


class Publisher(models.Model):
    """Its row is never removed. Only the centre may see more of it than the name."""

    #: What erasing empties, beside the contacts.
    CONTACT_FIELDS = ("address", "notes")

    #: Tells a restore which publisher this is, as ids may repeat between registers.
    uuid = models.UUIDField(default=uuid.uuid4, unique=True)
    name = models.TextField()
    #: The keys (``names.key``) of its name, its former names and those of publishers merged into it.
    name_keys = ArrayField(models.TextField(), default=list)
    #: The one stand-in for serials that name no publisher. It has no contacts.
    unknown = models.BooleanField(default=False)
    address = models.TextField(blank=True)
    notes = models.TextField(blank=True)
    language = models.TextField(choices=Letter.Language, default=default_language)
    #: Always a live publisher: a later merge updates it.
    merged_into = models.ForeignKey(
        "self", null=True, blank=True, on_delete=models.PROTECT, related_name="merged"
    )
    created = models.DateTimeField(default=timezone.now)
    #: When the centre last changed it or a contact. The retention period runs from then at the earliest.
    edited = models.DateTimeField(default=timezone.now)
    #: When its contact data was last erased. It may have been given new data since.
    erased = models.DateTimeField(null=True, blank=True)

    objects = PublisherQuerySet.as_manager()

    class Meta:
        default_permissions = ()
        indexes = [GinIndex(fields=["name_keys"], name="publisher_name_keys")]
        constraints = [
            models.UniqueConstraint(
                fields=["unknown"], condition=Q(unknown=True), name="one_unknown_publisher"
            )
        ]

    def __str__(self) -> str:
        return gettext("[Unknown publisher]") if self.unknown else self.name

    def get_absolute_url(self) -> str:
        return f"/centre/publishers/{self.pk}"

    @property
    def reference(self) -> str:
        """What its letters are filed under."""
        return f"publisher:{self.pk}"

    @property
    def survivor(self) -> "Publisher":
        return self.merged_into or self


class Contact(models.Model):
    publisher = models.ForeignKey(Publisher, on_delete=models.CASCADE, related_name="contacts")
    name = models.TextField(blank=True)
    email = models.TextField(blank=True)
    phone = models.TextField(blank=True)
    #: Chosen by the centre. Without a choice, letters go to the oldest contact with an e-mail address.
    receives_letters = models.BooleanField(default=False)
    #: The application that brought it. Erasing that one's contact data removes this copy too.
    application = models.ForeignKey(
        "issn.Application", null=True, blank=True, on_delete=models.CASCADE, related_name="+"
    )

    class Meta:
        default_permissions = ()
        ordering = ["-receives_letters", "id"]

    def __str__(self) -> str:
        return self.name or self.email or self.phone


class PublishedSerial(models.Model):
    """Whose a serial is. It is kept outside the record, because records are public and are exchanged."""

    serial = models.OneToOneField(
        Serial, primary_key=True, on_delete=models.PROTECT, related_name="published"
    )
    publisher = models.ForeignKey(Publisher, on_delete=models.PROTECT, related_name="published")
    #: The key of the name that the record gave when this was last settled. Another name moves the serial.
    name_key = models.TextField(blank=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.serial_id}: {self.publisher_id}"
