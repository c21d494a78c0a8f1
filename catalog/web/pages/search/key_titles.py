"""The list of key titles from A to Z."""

from string import ascii_lowercase

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.http import urlencode
from django.views.decorators.http import require_safe

from catalog.record.tidying import UNSTORABLE
from catalog.search.key_titles import Position, ending_before, starting_at
from catalog.web.paging import PAGE_SIZE
from catalog.web.parameters import malformed, optional_number


def _url(direction: str, position: Position | None) -> str:
    return "?" + urlencode({"key": position.key, direction: str(position.row)}) if position else ""


@require_safe
def browse(request: HttpRequest) -> HttpResponse:
    word, key = request.GET.get("from", "").strip(), request.GET.get("key", "")
    if UNSTORABLE.search(key):
        raise malformed("key")
    at, before = optional_number(request.GET, "at"), optional_number(request.GET, "before")
    if before is not None:
        page = ending_before(Position(key, before), PAGE_SIZE)
    else:
        page = starting_at(Position(key, at or 0) if key or at else Position.of_typed(word), PAGE_SIZE)
    context = {
        "word": word,
        "entries": page.entries,
        "letters": ascii_lowercase,
        "initial": page.entries[0].filing_title[:1] if page.entries else "",
        "previous_url": _url("before", page.previous),
        "next_url": _url("at", page.next),
    }
    return render(request, "catalog/search/key_titles.html", context)
