"""The centre's blocks of ISSNs, the ledger of used ones, releases, cancellations and idempotency receipts."""

from django.contrib.postgres.constraints import ExclusionConstraint
from django.contrib.postgres.fields import IntegerRangeField, RangeOperators
from django.db import models
from django.db.models import F, Func, Q, Value
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from catalog.models import Serial
from catalog.record import issn


class Block(models.Model):
    """Numbers that the International Centre has allotted. They are counted without their check digits."""

    first = models.PositiveIntegerField()
    last = models.PositiveIntegerField()
    #: Every number before this one is in the ledger, so the search for a free one starts here.
    searched_to = models.PositiveIntegerField()
    registered_at = models.DateTimeField(_("registered"), auto_now_add=True)
    registered_by = models.TextField(_("registered by"))
    note = models.TextField(_("note"), blank=True)
    #: Only blocks from ``blocks.with_use`` have it.
    used: int

    class Meta:
        verbose_name = _("block")
        verbose_name_plural = _("blocks")
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(
                condition=Q(first__gte=1, first__lte=F("last"), last__lte=9_999_999), name="block_bounds"
            ),
            ExclusionConstraint(
                name="blocks_do_not_overlap",
                expressions=[
                    (
                        Func(
                            "first",
                            "last",
                            Value("[]"),
                            function="int4range",
                            output_field=IntegerRangeField(),
                        ),
                        RangeOperators.OVERLAPS,
                    )
                ],
            ),
        ]

    def __str__(self) -> str:
        return f"{self.first_issn} – {self.last_issn}"

    @property
    def first_issn(self) -> str:
        return issn.from_ordinal(self.first)

    @property
    def last_issn(self) -> str:
        return issn.from_ordinal(self.last)

    @property
    def size(self) -> int:
        return self.last - self.first + 1

    @property
    def free(self) -> int:
        return self.size - self.used


class LedgerEntry(models.Model):
    """A number of ours that is no longer free. The database lets it go only with a ``Release``."""

    class Origin(models.TextChoices):
        ASSIGNED = "assigned", _("Assigned")
        TYPED = "typed", _("Typed into field 2005")
        IMPORTED = "imported", _("In field 2005 of an imported or older record")
        SEEN = "seen", _("Withheld: a record mentions it")
        ENTERED = "entered", _("Entered by the operator")

    #: The origins of numbers that the centre gave out through this register.
    GIVEN_HERE = (Origin.ASSIGNED, Origin.TYPED)

    ordinal = models.PositiveIntegerField(primary_key=True)
    issn = models.TextField(_("ISSN"), db_collation="C", db_index=True)
    origin = models.TextField(_("origin"), choices=Origin)
    serial = models.ForeignKey(
        Serial,
        null=True,
        blank=True,
        on_delete=models.PROTECT,
        related_name="ledger_entries",
        verbose_name=_("serial"),
    )
    #: Key title and medium as they were at the time.
    key_title = models.TextField(_("key title"), blank=True)
    medium = models.TextField(_("medium"), blank=True)
    actor = models.TextField(_("by"))
    at = models.DateTimeField(_("date"), db_index=True)
    note = models.TextField(_("note"), blank=True)
    #: A number that was only seen, but as a 2005's ISSN-L or cancelled number. So it was once given out.
    once_given = models.BooleanField(default=False, db_default=False)

    class Meta:
        verbose_name = _("ledger entry")
        verbose_name_plural = _("ledger")

    def __str__(self) -> str:
        return self.issn


class Release(models.Model):
    """A withheld number was made free again. This takes the place of its ledger entry, and stays for good."""

    issn = models.TextField(db_collation="C", db_index=True)
    #: The serial that first mentioned the number.
    serial = models.ForeignKey(
        Serial, null=True, blank=True, on_delete=models.PROTECT, related_name="+", db_index=False
    )
    mentioned_by = models.TextField()
    mentioned_at = models.DateTimeField()
    reason = models.TextField()
    actor = models.TextField()
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.issn


class Cancellation(models.Model):
    """Why a number was cancelled. That it is cancelled stands in the records, as 2005 $z."""

    issn = models.TextField(_("ISSN"), db_collation="C", db_index=True)
    serial = models.ForeignKey(
        Serial, on_delete=models.PROTECT, related_name="cancellations", verbose_name=_("serial")
    )
    replacement = models.TextField(_("replacement"), blank=True)
    reason = models.TextField(_("reason"))
    actor = models.TextField(_("by"))
    at = models.DateTimeField(_("date"), auto_now_add=True)

    class Meta:
        verbose_name = _("cancellation")
        verbose_name_plural = _("cancellations")

    def __str__(self) -> str:
        return self.issn


class Receipt(models.Model):
    """The number that a request with an idempotency key was given, for its retries."""

    actor = models.TextField()
    key = models.TextField()
    #: What was asked for. The same key with another request is a mistake. Empty if a restore undid it.
    request_digest = models.TextField()
    issn = models.TextField()
    serial = models.ForeignKey(Serial, on_delete=models.PROTECT, related_name="+", db_index=False)

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["actor", "key"], name="one_receipt_a_key")]

    def __str__(self) -> str:
        return self.key
