"""What the ISSN centre's admin pages share."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from catalog.accounts.admin import ReadOnlyAdmin
from catalog.store import Actor
from catalog.web.paging import PAGE_SIZE, CappedPaginator


class CentreAdmin(ReadOnlyAdmin):
    """For the ISSN centre role alone. It has no bulk delete, which would bypass the write path."""

    show_facets = admin.ShowFacets.NEVER

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        # The admin asks for permissions many times a page.
        if "actor" not in vars(request):
            vars(request)["actor"] = Actor.of(request.user)
        return vars(request)["actor"].may_authorise

    has_module_permission = has_view_permission

    def lookup_allowed(self, lookup: str, value: str, request: HttpRequest | None = None) -> bool:
        return any(lookup.startswith(f"{name}__") for name in self.list_filter)


class LongListAdmin(CentreAdmin):
    paginator = CappedPaginator
    list_per_page = PAGE_SIZE
    show_full_result_count = False
