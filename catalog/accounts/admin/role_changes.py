from django.contrib import admin
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog.accounts.admin.read_only import ReadOnlyAdmin
from catalog.accounts.models import RoleChange


@admin.register(RoleChange)
class RoleChangeAdmin(ReadOnlyAdmin):
    list_display = fields = ("at", "user", "kind", "role", "changed_by")
    list_filter = ("kind", "role")
    list_select_related = ("user", "by")
    search_fields = ("user__username", "by__username")

    @admin.display(description=_("Changed by"))
    def changed_by(self, change: RoleChange) -> str:
        return change.by.username if change.by else gettext("Command line")
