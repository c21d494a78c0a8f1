"""The hits of a search as a file."""

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_safe

from catalog.formats.registry import WRITABLE
from catalog.record.messages import ExplainedError, counted, gettext_noop
from catalog.search.results import Search
from catalog.transfer.exporting import export, to_be_shortened
from catalog.web import limits
from catalog.web.access import is_staff
from catalog.web.downloads import download_records
from catalog.web.pages.search.filters import PARAMETERS, address
from catalog.web.search_filters import chosen_filters

MOST_WITHOUT_LOG_IN = 10_000


def _search(request: HttpRequest, format_name: str) -> Search:
    if format_name not in WRITABLE:
        raise ExplainedError(
            gettext_noop("Choose one of these formats: %(formats)s."), formats=", ".join(WRITABLE)
        )
    # A page shows which filters it has applied, but a file would not tell that a misspelt one was ignored.
    if unknown := sorted(request.GET.keys() - {*PARAMETERS, "format", "shorten"}):
        raise ExplainedError(
            gettext_noop("A search has no “%(name)s”. It takes: %(names)s."),
            name=unknown[0][:50],
            names=", ".join(PARAMETERS),
        )
    search = Search(request.GET.get("q", "").strip(), chosen_filters(request.GET))
    if not request.user.is_authenticated and search.serials.order_by()[MOST_WITHOUT_LOG_IN:].exists():
        raise ExplainedError(
            gettext_noop(
                "Without logging in you can export up to %(count)s serials. Narrow the search, or log in."
            ),
            count=counted(MOST_WITHOUT_LOG_IN),
        )
    return search


@require_safe
def hits(request: HttpRequest) -> HttpResponseBase:
    limits.claim(request, limits.FILES)
    format_name = request.GET.get("format", "csv")
    try:
        search = _search(request, format_name)
    except ExplainedError as error:
        return render(request, "catalog/export_refused.html", {"error": error}, status=400)
    staff = is_staff(request)
    shortened = to_be_shortened(search.serials, format_name, staff=staff)
    # A record that grows too long during the download is shortened too, and says so itself.
    blocks = export(search, format_name, staff=staff, on_shortened=lambda _serial: None)
    return download_records(
        request, blocks, "serials", format_name, shortened, lambda other: address(request.GET, format=[other])
    )
