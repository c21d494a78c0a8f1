"""What the centre's admin pages have in common."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from catalog.accounts.admin.read_only import ReadOnlyAdmin
from catalog.store import Actor


class CentreAdmin(ReadOnlyAdmin):
    """For the ISSN centre role alone."""

    show_facets = admin.ShowFacets.NEVER

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        # The admin asks for permissions many times a page.
        if "actor" not in vars(request):
            vars(request)["actor"] = Actor.of(request.user)
        return vars(request)["actor"].may_authorise

    def has_module_permission(self, request: HttpRequest) -> bool:
        return self.has_view_permission(request)

    def lookup_allowed(self, lookup: str, value: str, request: HttpRequest | None = None) -> bool:
        return any(lookup.startswith(f"{name}__") for name in self.list_filter)
