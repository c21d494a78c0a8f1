from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog.accounts.models import RoleChange


@admin.register(RoleChange)
class RoleChangeAdmin(admin.ModelAdmin):
    list_display = fields = ("at", "user", "kind", "role", "changed_by")
    list_filter = ("kind", "role")
    list_select_related = ("user", "by")
    search_fields = ("user__username", "by__username")
    actions = None

    @admin.display(description=_("Changed by"))
    def changed_by(self, change: RoleChange) -> str:
        return change.by.username if change.by else gettext("Command line")

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False
