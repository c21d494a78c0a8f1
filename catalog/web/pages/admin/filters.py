"""The list's filters. Their choices are fixed, so that showing them costs no query."""

from typing import Any

from django.contrib import admin
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from catalog.web import parameters
from catalog.web.choices import MEDIA

STATUSES = {
    "authorised": _("Authorised"),
    "provisional": _("Provisional"),
    "suppressed": _("Suppressed"),
    "unauthorised": _("Not authorised"),
}


class _FixedFilter(admin.SimpleListFilter):
    parameter_name: str
    #: Each value with its label and condition.
    options: dict[str, tuple[Any, Q]]

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [(value, label) for value, (label, _condition) in self.options.items()]

    def queryset(self, request: HttpRequest, queryset: QuerySet) -> QuerySet:
        if not (value := self.value()):
            return queryset
        if value not in self.options:
            # The admin's own error would lead to the unfiltered list without a word.
            raise parameters.not_among(self.parameter_name, self.options)
        _label, condition = self.options[value]
        return queryset.filter(condition)


class StatusFilter(_FixedFilter):
    title = _("status")
    parameter_name = "status"
    options = {status: (label, Q(status=status)) for status, label in STATUSES.items()}


class MediumFilter(_FixedFilter):
    title = _("medium")
    parameter_name = "medium"
    options = {medium: (label, Q(medium=medium)) for medium, label in MEDIA.items()}


class ExportFilter(_FixedFilter):
    title = _("export")
    parameter_name = "export"
    options = {
        "ready": (_("Ready for export"), Q(ready_for_export=True)),
        "waiting": (_("Not ready for export"), Q(ready_for_export=False)),
    }


class ValidityFilter(_FixedFilter):
    title = _("validity")
    parameter_name = "validity"
    options = {
        "open": (_("Still valid"), Q(valid_to=None)),
        "closed": (_("Ended"), Q(valid_to__isnull=False)),
    }


FILTERS = (StatusFilter, MediumFilter, ExportFilter, ValidityFilter)
