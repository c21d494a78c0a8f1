"""The centre's name, logo, colour and start-page text."""

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _


class Appearance(models.Model):
    """At most one row. It is read anew each time, so a change shows at once in every process."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1)
    version = models.PositiveIntegerField(default=0)
    name = models.TextField(default="")
    #: As ``#rrggbb``, for the light and the dark scheme.
    accent = models.TextField(default="")
    dark_accent = models.TextField(default="")
    text_en = models.TextField(default="")
    text_de = models.TextField(default="")
    logo = models.BinaryField(default=b"")
    logo_type = models.TextField(default="")
    logo_version = models.TextField(default="")

    class Meta:
        verbose_name = verbose_name_plural = _("name, logo and colour")
        default_permissions = ("change",)
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_appearance")]

    def __str__(self) -> str:
        return self.centre_name

    @classmethod
    def current(cls) -> "Appearance":
        return cls.objects.defer("logo").first() or cls()

    @property
    def centre_name(self) -> str:
        return self.name or settings.KEYTITLE_CENTRE_NAME

    @property
    def is_named(self) -> bool:
        """False while the centre has the German centre's name only because no one gave another."""
        return bool(self.name) or settings.KEYTITLE_CENTRE_NAME_GIVEN


def centre_name() -> str:
    """Templates have it as ``appearance.centre_name``."""
    return Appearance.current().centre_name
