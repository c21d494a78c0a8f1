"""The ledger and the cancellations, to read and search."""

from django.contrib import admin
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from catalog.admin.filters import MEDIA
from catalog.admin.paginator import CappedPaginator
from catalog.record import issn
from issn.admin.base import CentreAdmin
from issn.models import Cancellation, LedgerEntry


class _NumbersAdmin(CentreAdmin):
    change_list_template = "admin/catalog/capped_change_list.html"
    paginator = CappedPaginator
    list_per_page = 50
    show_full_result_count = False

    def holding(self, number: str) -> Q:
        raise NotImplementedError

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet, search_term: str
    ) -> tuple[QuerySet, bool]:
        if number := issn.read(search_term):
            return queryset.filter(self.holding(number)), False
        return super().get_search_results(request, queryset, search_term)

    @admin.display(description=_("ISSN"))
    def number(self, row: LedgerEntry | Cancellation) -> str:
        return format_html('<span class="nowrap">{}</span>', row.issn)

    @admin.display(description=_("serial"))
    def record(self, row: LedgerEntry | Cancellation) -> str | None:
        if row.serial_id is None:
            return None
        return format_html('<a href="{}">{}</a>', reverse("serial", args=[row.serial_id]), row.serial_id)


@admin.register(LedgerEntry)
class LedgerAdmin(_NumbersAdmin):
    list_display = ("number", "key_title", "carrier", "origin", "actor", "at", "record")
    fields = (*list_display, "note")
    list_filter = ("origin", "at")
    ordering = ("-at", "-ordinal")
    sortable_by = ("at",)
    search_fields = ("key_title", "actor", "note")
    search_help_text = _("An ISSN in any spelling, words of the key title or note, or an account's name.")

    def holding(self, number: str) -> Q:
        return Q(pk=issn.ordinal(number), issn=number)

    @admin.display(description=_("medium"))
    def carrier(self, entry: LedgerEntry) -> str:
        return str(MEDIA.get(entry.medium, ""))


@admin.register(Cancellation)
class CancellationAdmin(_NumbersAdmin):
    list_display = ("number", "replacement", "reason", "actor", "at", "record")
    fields = list_display
    ordering = ("-id",)
    sortable_by = ()
    search_fields = ("reason", "actor")
    search_help_text = _("Either ISSN in any spelling, words of the reason, or an account's name.")

    def holding(self, number: str) -> Q:
        return Q(issn=number) | Q(replacement=number)
