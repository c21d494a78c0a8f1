"""The advanced search: a form that writes a query for the search box."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from catalog.record import indexes
from catalog.search.query import QueryError, parse, written
from catalog.web.search_filters import FILTERS

_INDEXES = (indexes.TITLE, indexes.BODY, indexes.PUBLISHER, indexes.PLACE, indexes.SUBJECT, indexes.YEAR)


def _subjects() -> list[tuple[str, str]]:
    return [("", gettext("All subject areas")), *FILTERS["subject"].names.choices()]


class AdvancedSearchForm(forms.Form):
    title = forms.CharField(label=_("Title"), required=False)
    body = forms.CharField(label=_("Body or person"), required=False)
    publisher = forms.CharField(label=_("Publisher"), required=False)
    place = forms.CharField(label=_("Place"), required=False)
    subject = forms.ChoiceField(label=_("Subject area"), required=False, choices=_subjects)
    year = forms.CharField(
        label=_("Year"),
        required=False,
        help_text=_("A year in which it appeared, or a span: 1990-1995, 1990- or -1995."),
    )

    def _clauses(self) -> dict[str, str]:
        given = ((index, self.cleaned_data.get(index.name)) for index in _INDEXES)
        return {index.name: written(index, text) for index, text in given if text}

    @property
    def query(self) -> str:
        return " and ".join(self._clauses().values())

    def _check(self, name: str | None, query: str) -> None:
        try:
            parse(query)
        except QueryError as error:
            self.add_error(name, error.message.render(gettext))

    def clean(self) -> dict[str, Any]:
        for name, clause in self._clauses().items():
            self._check(name, clause)
        self._check(None, self.query)
        return self.cleaned_data


@require_safe
def form(request: HttpRequest) -> HttpResponse:
    is_sent = any(index.name in request.GET for index in _INDEXES)
    search = AdvancedSearchForm(request.GET if is_sent else None)
    if search.is_valid():
        return redirect(reverse("search", query={"q": search.query}))
    return render(request, "catalog/search/advanced.html", {"form": search}, status=400 if is_sent else 200)
