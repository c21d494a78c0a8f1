"""The page on which anyone checks a list of ISSNs."""

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_http_methods

from catalog import limits
from catalog.formats.spreadsheets.table_files import WRITERS
from catalog.forms.list_check import ListCheckForm, packed
from catalog.transfer.list_check import CheckedList, check
from catalog.views import parameters
from catalog.views.downloads import download

_MOST_SHOWN = 500


def _results(checked: CheckedList) -> dict[str, object]:
    headings = checked.listing.headings
    lines = [(row.line, headings[one.column], one) for row in checked.rows for one in row.verdicts]
    lines.sort(key=lambda line: not line[2].needs_attention)
    return {
        "summary": checked.summary(),
        "lines": lines[:_MOST_SHOWN],
        "cut": len(lines) > _MOST_SHOWN,
        "packed": packed(checked.listing),
    }


@require_http_methods(["GET", "HEAD", "POST"])
def page(request: HttpRequest) -> HttpResponseBase:
    form = ListCheckForm()
    if request.method == "POST":
        form = ListCheckForm(request.POST, request.FILES, anonymous=not request.user.is_authenticated)
        limits.claim(request, limits.FILES)
    if not form.is_valid():
        return render(
            request, "catalog/list_check.html", {"form": form}, status=400 if form.is_bound else 200
        )
    checked = check(form.cleaned_data["listing"])
    if format_name := parameters.choice(request.POST, "format", WRITERS):
        return download(checked.written(format_name), "checked-list", format_name)
    context = {"form": form, "notices": form.cleaned_data["notices"], **_results(checked)}
    return render(request, "catalog/list_check.html", context)
