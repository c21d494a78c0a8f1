"""Blocks of numbers: how much of each is used, and registering another."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog import store
from issn import blocks
from issn.admin.base import CentreAdmin
from issn.models import Block
from issn.refusals import InvalidRequestError


class _BlockForm(forms.Form):
    first = forms.CharField(label=_("First ISSN"))
    last = forms.CharField(label=_("Last ISSN"))
    note = forms.CharField(label=_("Note"), required=False, max_length=500)


@admin.register(Block)
class BlockAdmin(CentreAdmin):
    list_display = ("numbers", "used", "free", "registered_at", "registered_by", "note")
    fields = ("numbers", "used", "free", "registered_at", "registered_by", "note")

    def has_add_permission(self, request: HttpRequest) -> bool:
        return self.has_view_permission(request)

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
        return blocks.BlockUse(block, block.used).free

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        if self.has_view_permission(request) and (stock := blocks.stock()).is_low:
            warning = gettext("Numbers left: %(count)s. Ask the International Centre for a new block.")
            messages.warning(request, warning % {"count": stock.free})
        return super().changelist_view(request, extra_context)

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> HttpResponse:
        if not self.has_add_permission(request):
            raise PermissionDenied
        form = _BlockForm(request.POST if request.method == "POST" else None)
        if form.is_valid():
            try:
                block = blocks.register(store.Actor.of(request.user), **form.cleaned_data)
            except store.RefusedError as error:
                field = error.parameter if isinstance(error, InvalidRequestError) else None
                form.add_error(field, error.message.render(gettext))
            else:
                messages.success(request, gettext("The block %(block)s was registered.") % {"block": block})
                return redirect("admin:issn_block_changelist")
        context = {"form": form, "opts": self.opts, "title": gettext("Register a block")}
        return render(
            request, "issn/overview/add_block.html", self.admin_site.each_context(request) | context
        )
