"""What the operator says on the privacy page, in the imprint and in the accessibility statement."""

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy


class LegalText(models.Model):
    """There is one row for each page. While both its texts are empty, the page shows its default."""

    class Page(models.TextChoices):
        PRIVACY = "privacy", _("Privacy")
        # Not the imprint of a publication.
        IMPRINT = "imprint", pgettext_lazy("of the site", "Imprint")
        ACCESSIBILITY = "accessibility", _("Accessibility")

    page = models.TextField(_("page"), primary_key=True, choices=Page)
    text_en = models.TextField(_("Text in English"), blank=True, max_length=50_000)
    text_de = models.TextField(_("Text in German"), blank=True, max_length=50_000)

    class Meta:
        verbose_name = _("legal page")
        verbose_name_plural = _("legal pages")
        default_permissions = ("view", "change")

    def __str__(self) -> str:
        return self.get_page_display()

    def get_absolute_url(self) -> str:
        return reverse(self.page)

    def best_for(self, language: str) -> tuple[str, str]:
        """The language and the text. The operator's word in the other language counts before a default."""
        texts = {code: text for code, text in (("en", self.text_en), ("de", self.text_de)) if text}
        chosen = language if language in texts else next(iter(texts), language)
        return chosen, texts.get(chosen, "")
