"""The page of an ISSN-L, and the table of them all."""

from django.http import HttpRequest, HttpResponse, StreamingHttpResponse
from django.shortcuts import render
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_safe

from catalog.formats.registry import FORMATS
from catalog.record import issn
from catalog.record.definitions import OWN_NUMBER, Role
from catalog.search import lookup
from catalog.search.results import Search
from catalog.transfer.exporting import export
from issn.access import centre_actor
from issn.numbers import issn_l


@require_safe
def detail(request: HttpRequest, typed: str) -> HttpResponse:
    number = issn.read(typed)
    if number is None:
        return render(request, "catalog/issn.html", {"typed": typed}, status=400)
    editions = issn_l.members(number)
    cancelled_in = [] if editions else lookup.holders([number], Role.CANCELLED_LINKING)
    holders = [] if editions else cancelled_in or lookup.holders([number], OWN_NUMBER)
    context = {
        "number": number,
        "editions": editions,
        "cancelled": bool(cancelled_in),
        "instead": [other for other in issn_l.choices(holders) if other != number],
    }
    return render(request, "issn/issn_l.html", context, status=200 if editions or cancelled_in else 404)


@require_safe
def table(request: HttpRequest) -> StreamingHttpResponse:
    centre_actor(request)
    return StreamingHttpResponse(
        export(Search(""), "issn-l", staff=False),
        content_type=FORMATS["issn-l"].media_type,
        headers={"Content-Disposition": content_disposition_header(True, "issn-l.txt") or ""},
    )
