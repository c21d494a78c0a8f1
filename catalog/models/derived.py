"""Rows that follow from a live serial's record alone, and are rewritten with it.

Their foreign keys have no database constraint. A serial's row is never removed, and checking
each reference would slow an import down.
"""

from django.db import models
from django.db.models import Q
from django.db.models.functions import Reverse
from django.utils.translation import gettext_lazy as _

from catalog.models.serials import Serial, WrittenByStore
from catalog.record import titles
from catalog.record.authorised import Authorisation, authorisations


class AuthorisedIssn(WrittenByStore):
    """A field 2005. Neither ISSN nor key title is unique here, because real data repeats both."""

    #: The id is ``serial id * POSITIONS + position``, so it survives the rewriting of the row.
    POSITIONS = 10_000

    id = models.BigIntegerField(primary_key=True)
    serial = models.ForeignKey(
        Serial,
        on_delete=models.DO_NOTHING,
        related_name="authorised_issns",
        db_constraint=False,
        verbose_name=_("serial"),
    )
    issn = models.TextField(_("ISSN"), db_collation="C")
    #: As shown, without the filing mark.
    key_title = models.TextField(_("key title"), blank=True)
    qualifier = models.TextField(_("qualifier"), blank=True)
    #: Empty unless authorised.
    identity = models.TextField(blank=True, db_collation="C")
    filing_title = models.TextField(blank=True, db_collation="C")
    validity = models.TextField(_("period of validity"), blank=True)
    valid_from = models.SmallIntegerField(_("valid from"), null=True, blank=True)
    valid_to = models.SmallIntegerField(_("valid to"), null=True, blank=True)
    issn_l = models.TextField(_("ISSN-L"), blank=True, db_collation="C")
    authorised = models.BooleanField(_("authorised"))
    ready_for_export = models.BooleanField(_("ready for the International Centre"))
    medium = models.TextField(_("medium"))
    #: ``authorised``, ``provisional``, ``suppressed`` or ``unauthorised``.
    status = models.TextField(_("status"))

    class Meta:
        verbose_name = _("authorised ISSN")
        verbose_name_plural = _("authorised ISSNs")
        indexes = [
            models.Index(fields=["issn"], name="authorised_issn"),
            models.Index(fields=["identity"], condition=Q(authorised=True), name="authorised_identity"),
            models.Index(
                fields=["filing_title", "id"], condition=Q(authorised=True), name="authorised_filing_title"
            ),
            models.Index(fields=["serial"], condition=Q(ready_for_export=True), name="authorised_ready"),
            models.Index(
                fields=["status", "issn"], condition=~Q(status="authorised"), name="authorised_open"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.issn} {self.shown_key_title}".strip()

    @property
    def shown_key_title(self) -> str:
        return titles.with_qualifier(self.key_title, self.qualifier)

    @property
    def authorisation(self) -> Authorisation:
        """The field itself, from the serial's record."""
        return authorisations(self.serial.record)[self.id % self.POSITIONS]


class SearchKey(WrittenByStore):
    """A number under which a serial is found."""

    pk = models.CompositePrimaryKey("index", "value", "serial")
    serial = models.ForeignKey(Serial, on_delete=models.DO_NOTHING, related_name="keys", db_constraint=False)
    #: The ``stored_key`` of an index.
    index = models.TextField(db_collation="C")
    value = models.TextField(db_collation="C")
    #: Flags of ``catalog.record.definitions.Role``.
    roles = models.SmallIntegerField()
    issn_l = models.TextField(blank=True)
    #: The look-up's match as JSON, less the serial's id.
    answer = models.TextField(blank=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.index} {self.value}"


class TitleKey(WrittenByStore):
    """A serial's title, with the keys of ``catalog.record.spelling`` by which the matcher finds it."""

    pk = models.CompositePrimaryKey("serial", "position")
    serial = models.ForeignKey(
        Serial, on_delete=models.DO_NOTHING, related_name="title_keys", db_index=False, db_constraint=False
    )
    position = models.SmallIntegerField()
    #: A ``catalog.record.indexing.TitleKind``.
    kind = models.SmallIntegerField()
    text = models.TextField()
    key = models.TextField(db_collation="C")
    abbreviation = models.TextField(db_collation="C")

    class Meta:
        default_permissions = ()
        indexes = [
            models.Index(fields=["key", "serial"], name="title_key"),
            models.Index(Reverse("key"), name="title_key_reversed"),
            models.Index(fields=["abbreviation"], name="title_abbreviation"),
        ]

    def __str__(self) -> str:
        return self.text


class Link(WrittenByStore):
    """A link to another serial. It names its target by number, so it resolves once that is there."""

    pk = models.CompositePrimaryKey("serial", "position")
    serial = models.ForeignKey(
        Serial, on_delete=models.DO_NOTHING, related_name="links", db_index=False, db_constraint=False
    )
    position = models.SmallIntegerField()
    #: The ``path`` of ``catalog.record.links.Link``.
    relation = models.TextField()
    target_zdb_id = models.TextField(null=True, blank=True, db_collation="C")  # noqa: DJ001
    target_address = models.TextField(null=True, blank=True, db_collation="C")  # noqa: DJ001
    #: In the form of a ``SearchKey``'s value.
    target_issn = models.TextField(null=True, blank=True, db_collation="C")  # noqa: DJ001

    class Meta:
        default_permissions = ()
        indexes = [
            models.Index(
                fields=["target_zdb_id"], condition=Q(target_zdb_id__isnull=False), name="link_zdb_id"
            ),
            models.Index(
                fields=["target_address"], condition=Q(target_address__isnull=False), name="link_address"
            ),
            models.Index(fields=["target_issn"], condition=Q(target_issn__isnull=False), name="link_issn"),
        ]

    def __str__(self) -> str:
        return f"{self.relation} {self.target_zdb_id or self.target_address or self.target_issn}"


class FiledFinding(WrittenByStore):
    """A rule that a stored record breaks on its own, waiting for review."""

    pk = models.CompositePrimaryKey("rule", "serial", "field", "subject")
    serial = models.ForeignKey(
        Serial, on_delete=models.DO_NOTHING, related_name="findings", db_constraint=False
    )
    rule = models.TextField(db_collation="C")
    field = models.TextField(blank=True, db_collation="C")
    subject = models.TextField(blank=True, db_collation="C")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.rule} {self.field} {self.subject}"
