"""The admin pages for blocks, the ledger and cancellations."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog import store
from catalog.record import issn
from catalog.web.choices import MEDIA
from catalog.web.pages.admin.base import CentreAdmin, LongListAdmin
from catalog.web.parameters import posted
from issn.models import Block, Cancellation, LedgerEntry
from issn.numbers import blocks


class _BlockForm(forms.Form):
    first = forms.CharField(label=_("First ISSN"))
    last = forms.CharField(label=_("Last ISSN"))
    note = forms.CharField(label=_("Note"), required=False, max_length=500)


@admin.register(Block)
class BlockAdmin(CentreAdmin):
    list_display = ("numbers", "used", "free", "registered_at", "registered_by", "note")
    fields = list_display

    has_add_permission = CentreAdmin.has_view_permission

    def get_queryset(self, request: HttpRequest) -> Any:
        return blocks.with_use()

    @admin.display(description=_("numbers"), ordering="first")
    def numbers(self, block: Block) -> str:
        return str(block)

    @admin.display(description=_("used"))
    def used(self, block: Any) -> int:
        return block.used

    @admin.display(description=_("free"))
    def free(self, block: Any) -> int:
        return block.free

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        if self.has_view_permission(request) and (stock := blocks.stock()).is_low:
            warning = gettext("Numbers left: %(count)s. Ask the International Centre for a new block.")
            messages.warning(request, warning % {"count": stock.free})
        return super().changelist_view(request, extra_context)

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> HttpResponse:
        if not self.has_add_permission(request):
            raise PermissionDenied
        form = _BlockForm(posted(request))
        if form.is_valid():
            try:
                block = blocks.register(store.Actor.of(request.user), **form.cleaned_data)
            except store.RefusedError as error:
                form.add_error(getattr(error, "parameter", None), error.message.render(gettext))
            else:
                messages.success(request, gettext("The block %(block)s was registered.") % {"block": block})
                return redirect("admin:issn_block_changelist")
        context = {"form": form, "opts": self.opts, "title": gettext("Register a block")}
        return render(
            request, "issn/overview/add_block.html", self.admin_site.each_context(request) | context
        )


class _NumbersAdmin(LongListAdmin):
    change_list_template = "admin/catalog/capped_change_list.html"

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
