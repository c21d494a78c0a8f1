"""Finding the serial that another is to be linked to."""

from collections.abc import Collection

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from catalog.models import Serial
from catalog.record import titles
from catalog.search.query import QueryError
from catalog.search.results import Search


def pick(request: HttpRequest, template: str, serial: Serial, linked: Collection[Serial]) -> HttpResponse:
    """A page that includes ``catalog/partials/picker.html``. The choice comes back as ``other``."""
    # Bare words, because a title's punctuation may mean something in a query.
    text = request.GET.get("find", "").strip() or " ".join(titles.words(serial.title)[:8])
    context: dict[str, object] = {"serial": serial, "text": text, "linked": linked}
    try:
        page = Search(text).page()
    except QueryError as error:
        # htmx would drop an answer with an error status, and a half-typed query is no fault.
        status = 400 if "find" in request.GET and "HX-Request" not in request.headers else 200
        return render(request, template, context | {"error": error}, status=status)
    found = [hit.serial for hit in page.hits if hit.serial != serial]
    return render(request, template, context | {"found": found, "has_more": page.next is not None})
