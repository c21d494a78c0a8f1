"""Serials, their revisions, and the repairs of their timestamps. Only ``catalog.store`` writes them."""

from collections.abc import Iterable, Sequence
from typing import Any, NoReturn

from django.conf import settings
from django.contrib.postgres.indexes import GinIndex
from django.contrib.postgres.search import SearchVectorField
from django.db import models
from django.db.models import Q
from django.db.models.expressions import Col
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog.formats.base import Item, Stored
from catalog.formats.pica import normalized
from catalog.record import Record, description, heading
from catalog.record.rules import Finding


class WrittenByStore(models.Model):
    """A row saved on its own would bypass rights, rules and history, so that is refused."""

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError(f"{type(self).__name__} is written only by catalog.store.")

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError(f"{type(self).__name__} is written only by catalog.store.")


class HoldsRecord(WrittenByStore):
    #: Normalized PICA+: a third of the size of JSON, and several times faster to write.
    content = models.TextField()

    _parsed: tuple[str, Record] | None = None

    class Meta:
        abstract = True

    @property
    def record(self) -> Record:
        """What ``content`` says now. It is parsed again only when that has changed."""
        content = self.content
        if self._parsed is None or self._parsed[0] != content:
            self._parsed = content, normalized.deserialise(content)
        return self._parsed[1]


def has_title(keys: Iterable[str]) -> Q:
    """One of these filing keys is that of the serial's title, or of its whole heading."""
    keys = list(keys)
    found = Q(filing_title__in=[whole for key in keys for whole in heading.keys_of_typed(key)])
    for key in keys:
        found |= Q(filing_title__gte=key, filing_title__lt=f"{key} ")
    return found


class SerialQuerySet(models.QuerySet["Serial"]):
    def live(self) -> "SerialQuerySet":
        """Without tombstones."""
        return self.filter(deleted=False).defer("words")

    def titled(self, keys: Iterable[str]) -> "SerialQuerySet":
        return self.filter(has_title(keys))


class Serial(HoldsRecord):
    """A serial's current record. Its row is never removed: deleting leaves a tombstone."""

    version = models.PositiveIntegerField()
    created = models.DateTimeField()
    #: Rises in the order of commits, so a feed that follows it misses nothing.
    modified = models.DateTimeField()
    deleted = models.BooleanField(db_default=False)
    merged_into = models.ForeignKey(
        "self",
        null=True,
        blank=True,
        on_delete=models.PROTECT,
        related_name="merged",
        db_index=False,
        db_constraint=False,
    )

    #: The catalogue whose record numbers the record uses.
    source = models.TextField()
    #: Someone changed the record here since it was last imported.
    edited_locally = models.BooleanField()
    #: The import that last changed the record, and digests of each version of it in that import's files.
    import_run = models.BigIntegerField(null=True, blank=True)
    import_digests = models.TextField(blank=True)
    #: In the OAI-PMH set for good: it was marked for the International Centre, or holds a number that was.
    ever_ready_for_export = models.BooleanField(db_default=False)

    # The rest is derived from the record.
    zdb_id = models.TextField(null=True, blank=True, db_collation="C")  # noqa: DJ001
    address = models.TextField(null=True, blank=True, db_collation="C")  # noqa: DJ001
    title = models.TextField()
    filing_title = models.TextField(db_collation="C")
    #: 0 if unknown.
    first_year = models.SmallIntegerField()
    facets = models.TextField()
    words = SearchVectorField()

    objects = SerialQuerySet.as_manager()

    #: On a serial that a save returns: the warnings and notices that the change brought in.
    new_findings: Sequence[Finding] = ()

    class Meta:
        verbose_name = _("serial")
        verbose_name_plural = _("serials")
        permissions = [("view_staff_data", "Can see staff remarks, history and deleted serials")]
        constraints = [
            models.UniqueConstraint(
                fields=["zdb_id"], condition=Q(zdb_id__isnull=False), name="serial_zdb_id"
            ),
            models.UniqueConstraint(
                fields=["address"], condition=Q(address__isnull=False), name="serial_address"
            ),
        ]
        indexes = [
            models.Index(fields=["filing_title", "id"], name="serial_filing_title"),
            models.Index(fields=["first_year", "id"], name="serial_first_year"),
            models.Index(fields=["modified", "id"], name="serial_modified"),
            models.Index(
                fields=["modified", "id"], condition=Q(ever_ready_for_export=True), name="serial_ever_ready"
            ),
            models.Index(
                fields=["merged_into"], condition=Q(merged_into__isnull=False), name="serial_merged_into"
            ),
            GinIndex(fields=["words"], name="serial_words"),
        ]

    def __str__(self) -> str:
        return self.full_title or gettext("[No title]")

    def get_absolute_url(self) -> str:
        return f"/serials/{self.pk}"

    @property
    def full_title(self) -> str:
        return heading.full_title(self.record)

    def refresh_from_db(
        self, using: str | None = None, fields: Iterable[str] | None = None, from_queryset: Any = None
    ) -> None:
        """A version comes with its record: an older one saved under it would undo an edit."""
        names = None if fields is None else set(fields)
        if names is None or "version" in names:
            self.new_findings = ()
        if names and "version" in names:
            names.add("content")
        super().refresh_from_db(using, names, from_queryset)

    def item(self, *, staff: bool) -> Item:
        """The record for a writer. Staff remarks are in it only for staff."""
        record = self.record if staff else description.public(self.record)
        return Item(record, Stored(self.pk, self.version, self.created, self.modified, self.source))


class _ContentOrSerials(Col):
    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, tuple[()]]:
        own, _params = super().as_sql(compiler, connection)
        serial_id, _params = Col(self.alias, Revision._meta.get_field("serial")).as_sql(compiler, connection)
        serials = f"SELECT present.content FROM catalog_serial present WHERE present.id = {serial_id}"
        return f"coalesce({own}, ({serials}))", ()


class RevisionContent(models.TextField):
    """Null stands for the serial's present record, which is thus stored once. Queries see the whole text.

    Before a serial's record is replaced, the trigger ``keep_revision`` copies it to its revision.
    Only hand-written SQL meets the null, and only in a serial's newest revision.
    """

    def get_col(self, alias: str, output_field: Any = None) -> Col:
        return _ContentOrSerials(alias, self, output_field or self)

    def deconstruct(self) -> Any:
        name, _path, args, kwargs = super().deconstruct()
        return name, "django.db.models.TextField", args, kwargs


class Revision(HoldsRecord):
    """A serial's record as one change left it."""

    class Action(models.TextChoices):
        CREATE = "create", _("Created")
        UPDATE = "update", _("Changed")
        IMPORT = "import", _("Imported")
        DELETE = "delete", _("Deleted")
        RESTORE = "restore", _("Restored")
        REVERT = "revert", _("Reverted")
        MERGE = "merge", _("Merged into another serial")
        #: The versions between the backup's and this one are lost.
        BACKUP = "backup", _("Set back to a backup")
        UPGRADE = "upgrade", _("Read again by a new release")

    pk = models.CompositePrimaryKey("serial", "version")
    serial = models.ForeignKey(
        Serial, on_delete=models.PROTECT, related_name="revisions", db_index=False, db_constraint=False
    )
    version = models.PositiveIntegerField()
    action = models.TextField(choices=Action)
    at = models.DateTimeField()
    #: Kept as text, so that history outlives accounts and their renaming.
    actor = models.TextField()
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        null=True,
        blank=True,
        on_delete=models.DO_NOTHING,
        related_name="+",
        db_index=False,
        db_constraint=False,
    )
    note = models.TextField(blank=True)
    content = RevisionContent(null=True)  # type: ignore[assignment]

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.serial_id} v{self.version}"


class Rewind(models.Model):
    """A clock repair reset future timestamps. A feed that had reached one resumes at ``at``."""

    #: The serials concerned were stamped again, later than this.
    at = models.DateTimeField()
    #: The span of the timestamps that were reset.
    first = models.DateTimeField()
    last = models.DateTimeField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.at.isoformat()


class DataVersion(models.Model):
    """The version of the records and their derived rows. There is one row, or none for release 0.1.0's."""

    version = models.PositiveIntegerField(default=0)
    #: The version that the last upgrade aimed at, and the id of the last serial that it has done.
    target = models.PositiveIntegerField(default=0)
    reached = models.BigIntegerField(default=0)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.version)


class FormerNumber(models.Model):
    """The number that an earlier release made for a record that came without one."""

    #: A digest of the words that the record had when it came.
    wording = models.TextField(primary_key=True)
    number = models.TextField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.number
