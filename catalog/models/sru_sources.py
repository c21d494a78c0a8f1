"""The catalogues from which records can be copied."""

from django.core.validators import RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

_INDEX = RegexValidator(
    r"\A[A-Za-z][A-Za-z0-9._-]*\Z", _("Give the name of an index alone, such as dc.title.")
)


class SruSource(models.Model):
    name = models.CharField(_("name"), max_length=60, unique=True)
    enabled = models.BooleanField(_("switched on"), default=False)
    address = models.CharField(_("address"), max_length=500)
    version = models.CharField(
        _("SRU version"), max_length=3, choices=[(one, one) for one in ("1.1", "1.2", "2.0")], default="1.1"
    )
    schema = models.CharField(
        _("record schema"),
        max_length=100,
        default="marcxml",
        help_text=_("The source's name for MARCXML, PICA/XML or PPXML."),
    )
    issn_index = models.CharField(
        _("index for ISSNs"), max_length=60, default="bath.issn", validators=[_INDEX]
    )
    title_index = models.CharField(
        _("index for titles"), max_length=60, default="dc.title", validators=[_INDEX]
    )
    restriction = models.CharField(
        _("restriction"),
        max_length=300,
        blank=True,
        help_text=_("A CQL query that every hit must match too, for example to leave out books."),
    )
    namespace = models.CharField(
        _("record numbers of"),
        max_length=40,
        blank=True,
        help_text=_("As the source of an import, such as dnb or k10plus. If empty, each record tells."),
    )

    class Meta:
        ordering = ["pk"]
        verbose_name = _("SRU source")
        verbose_name_plural = _("SRU sources")

    def __str__(self) -> str:
        return self.name
