"""The administrator's page for the privacy page, the imprint and the accessibility statement."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from catalog.models import LegalText

_MARKUP = _(
    "Begin a heading with # and an item of a list with -. Write a link as [text](https://example.org). "
    "If one language is empty, the other is shown. If both are, the default is."
)
_STORED = _(
    "A line with only $stored inserts the description of what Keytitle stores and for how long. "
    "Without that line, your text replaces the description."
)


@admin.register(LegalText)
class LegalTextAdmin(admin.ModelAdmin):
    list_display = ("__str__", "in_english", "in_german")
    ordering = ("-page",)
    actions = None

    @admin.display(description=_("Text in English"), boolean=True)
    def in_english(self, legal: LegalText) -> bool:
        return bool(legal.text_en)

    @admin.display(description=_("Text in German"), boolean=True)
    def in_german(self, legal: LegalText) -> bool:
        return bool(legal.text_de)

    def get_fieldsets(self, request: HttpRequest, obj: LegalText | None = None) -> Any:
        hints = [_MARKUP, _STORED] if obj and obj.page == LegalText.Page.PRIVACY else [_MARKUP]
        return [(None, {"fields": ("text_en", "text_de"), "description": " ".join(map(str, hints))})]

    def view_on_site(self, legal: LegalText) -> str:
        return legal.get_absolute_url()

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: LegalText | None = None) -> bool:
        return False
