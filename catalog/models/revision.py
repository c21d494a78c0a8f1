from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from catalog.models.serial import Serial
from catalog.models.stored import HoldsRecord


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

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.serial_id} v{self.version}"
