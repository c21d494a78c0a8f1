"""The ISSN centre's list of authorised ISSNs."""

from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog.models import AuthorisedIssn
from catalog.search.query import QueryError
from catalog.search.results import COUNT_LIMIT, Search
from catalog.web.choices import MEDIA
from catalog.web.pages.admin.base import LongListAdmin
from catalog.web.pages.admin.editing import Editor
from catalog.web.pages.admin.filters import FILTERS, STATUSES
from catalog.web.pages.admin.seen_entry import SeenEntry


@admin.register(AuthorisedIssn)
class AuthorisedIssnAdmin(LongListAdmin):
    # Methods, not field names: a field's column can be sorted through the address, with or without an index.
    list_display = ("number", "title", "period", "linking", "carrier", "state", "export", "record")
    list_filter = FILTERS
    ordering = ("issn", "id")
    search_fields = ("issn",)
    search_help_text = _("An ISSN or ISSN-L in any spelling, a ZDB-ID, or words of a key title or title.")

    has_add_permission = has_change_permission = has_delete_permission = LongListAdmin.has_view_permission

    def lookup_allowed(self, lookup: str, value: str, request: HttpRequest | None = None) -> bool:
        return lookup in {list_filter.parameter_name for list_filter in FILTERS}

    def get_queryset(self, request: HttpRequest) -> QuerySet[AuthorisedIssn]:
        return super().get_queryset(request).select_related("serial").defer("serial__words")

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[AuthorisedIssn], search_term: str
    ) -> tuple[QuerySet[AuthorisedIssn], bool]:
        if not search_term.strip():
            return queryset, False
        try:
            search = Search(search_term)
        except QueryError as error:
            messages.error(request, error.message.render(gettext))
            return queryset.none(), False
        # With all hits known, PostgreSQL cannot be tempted to walk the ISSN index in search of a rare word.
        hits = list(search.sample())
        return queryset.filter(serial__in=search.serials if len(hits) > COUNT_LIMIT else hits), False

    def _editor(self, request: HttpRequest) -> Editor:
        if not self.has_change_permission(request):
            raise PermissionDenied
        return Editor(self, request)

    def add_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return self._editor(request).add()

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any) -> HttpResponse:
        return self._editor(request).change(object_id)

    def delete_view(self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any) -> HttpResponse:
        return self._editor(request).delete(object_id)

    def history_view(self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any) -> HttpResponse:
        """Changes are revisions of the serial, so the admin keeps no log of its own."""
        if not self.has_view_permission(request):
            raise PermissionDenied
        return redirect(SeenEntry.find(object_id).serial)

    @admin.display(description=_("ISSN"), ordering="issn")
    def number(self, row: AuthorisedIssn) -> str:
        return format_html('<span class="issn">{}</span>', row.issn)

    @admin.display(description=_("Key title"))
    def title(self, row: AuthorisedIssn) -> str:
        return row.shown_key_title if row.authorised else format_html("<em>{}</em>", _("not authorised"))

    @admin.display(description=_("Validity"))
    def period(self, row: AuthorisedIssn) -> str:
        return row.validity

    @admin.display(description=_("ISSN-L"))
    def linking(self, row: AuthorisedIssn) -> str:
        return row.issn_l and format_html('<span class="issn">{}</span>', row.issn_l)

    @admin.display(description=_("Medium"))
    def carrier(self, row: AuthorisedIssn) -> str:
        return str(MEDIA.get(row.medium, row.medium))

    @admin.display(description=_("Status"))
    def state(self, row: AuthorisedIssn) -> str:
        return str(STATUSES.get(row.status, row.status))

    @admin.display(description=_("Export"))
    def export(self, row: AuthorisedIssn) -> str:
        return gettext("Ready") if row.ready_for_export else ""

    @admin.display(description=_("Serial"))
    def record(self, row: AuthorisedIssn) -> str:
        return format_html('<a href="{}">{}</a>', row.serial.get_absolute_url(), row.serial)
