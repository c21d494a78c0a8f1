"""The stable address of an ISSN: a page for people, and by content negotiation data for programs."""

import re
from collections.abc import Callable, Mapping, Sequence

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext
from django.views.decorators.http import require_safe
from django.views.decorators.vary import vary_on_headers

from catalog.models import Serial
from catalog.record import issn
from catalog.record.definitions import OWN_NUMBER, Role
from catalog.search.history import valid_in_year
from catalog.search.lookup import Answer, look_up
from catalog.web import parameters
from catalog.web.access import reading_refusal, require
from catalog.web.metadata import json_ld
from catalog.web.metadata.markup import element, xml_response
from catalog.web.metadata.schemas import MARCXML
from catalog.web.problems import Problem

_QUALITY = re.compile(r";\s*q\s*=\s*([01](?:\.[0-9]*)?|\.[0-9]+)\s*(?:;|$)")


def _qualities(accept: str) -> dict[str, float]:
    return {
        part.partition(";")[0].strip(): float(match[1]) if (match := _QUALITY.search(part)) else 1
        for part in accept.lower().split(",")
    }


def _rank(media_types: Sequence[str], qualities: Mapping[str, float]) -> tuple[float, int]:
    """The most specific range decides. Wildcards stand for the first of the types only."""
    levels = (media_types, [media_types[0].partition("/")[0] + "/*"], ["*/*"])
    for vagueness, ranges in enumerate(levels):
        if named := [qualities[one] for one in ranges if one in qualities]:
            return max(named), -vagueness
    return 0, 0


def _preferred(request: HttpRequest, formats: Mapping[str, Sequence[str]]) -> str | None:
    """The name of the format that ``format`` names or ``Accept`` likes best; in a tie, the first.

    Django's ``get_preferred_type`` lets a wildcard override ``q=0``, and a charset prevent a match.
    """
    if name := request.GET.get("format"):
        return name if name in formats else None
    qualities = _qualities(request.headers.get("Accept", "").strip() or "*/*")
    ranks = {name: _rank(media_types, qualities) for name, media_types in formats.items()}
    best = max(ranks, key=ranks.__getitem__)
    return best if ranks[best][0] else None


_MOST_SERIALS = 100
_OWNER_ROLES = frozenset((OWN_NUMBER | Role.CANCELLED).names)
#: Each is answered in the first of its types.
_FORMATS = {
    "html": ("text/html", "application/xhtml+xml"),
    "json": ("application/json",),
    "jsonld": (json_ld.MEDIA_TYPE,),
    "marcxml": ("application/marcxml+xml", "application/xml", "text/xml"),
}


class _LookUp:
    def __init__(self, typed: str) -> None:
        self.answer: Answer = look_up(typed)
        self.matches = {match["serial"]["id"]: match for match in self.answer["matches"][:_MOST_SERIALS]}
        stored = Serial.objects.live().in_bulk(self.matches)
        self.serials = [stored[pk] for pk in self.matches if pk in stored]
        # A serial that only mentions the number says nothing about that number's history.
        self.owners = [
            one for one in self.serials if _OWNER_ROLES.intersection(self.matches[one.pk]["roles"])
        ]
        self.described = self.owners or self.serials
        self.status = 200 if self.matches else 404 if self.answer["issn"] else 400


def _page(request: HttpRequest, typed: str) -> HttpResponse:
    if not settings.KEYTITLE_PUBLIC_READING:
        require(request, "catalog.view_serial")
    year = parameters.year(request.GET)
    found = _LookUp(typed)
    answer, shown = found.answer, found.matches
    valid_then = valid_in_year(found.owners, year) if year else {}
    cancelled = [match for match in answer["matches"] if "cancelled" in match["roles"]]
    context = {
        "year": year,
        "cancelled": bool(cancelled),
        "replacements": sorted({match["replaced_by"] for match in cancelled if match.get("replaced_by")}),
        "standing": next(
            (match.get("status") for match in shown.values() if "authorised" in match["roles"]), None
        ),
        "typed": typed,
        "answer": answer,
        "matches": [(serial, shown[serial.pk], valid_then.get(serial.pk)) for serial in found.serials],
        "has_more": len(answer["matches"]) > len(shown),
        "json_ld": found.described and json_ld.for_script_element(request, found.described),
    }
    return render(request, "catalog/issn.html", context, status=found.status)


def _data(request: HttpRequest, typed: str, format_name: str) -> HttpResponse:
    if refused := reading_refusal(request):
        return refused
    found = _LookUp(typed)
    if format_name == "jsonld":
        return HttpResponse(json_ld.document(request, found.described), json_ld.MEDIA_TYPE, found.status)
    items = [serial.item(staff=False) for serial in found.described]
    records = element("collection", *MARCXML.xml(items), xmlns=MARCXML.namespace)
    return xml_response(records, _FORMATS[format_name][0], found.status)


@login_not_required  # Each format refuses in its own way.
@require_safe
@vary_on_headers("Accept")
def detail(request: HttpRequest, typed: str, json_view: Callable[..., HttpResponse]) -> HttpResponse:
    """The route supplies ``json_view``, the API's look-up, because pages do not import the API."""
    format_name = _preferred(request, _FORMATS)
    if format_name is None:
        offers = ", ".join(f"{name} ({types[0]})" for name, types in _FORMATS.items())
        response = Problem(406, gettext("The formats are: %(formats)s.") % {"formats": offers}).response()
    elif format_name == "json":
        response = json_view(request, issn=typed)
    else:
        response = _page(request, typed) if format_name == "html" else _data(request, typed, format_name)
    if number := issn.read(typed):
        address = reverse("issn", args=[number])
        response["Link"] = ", ".join(
            f'<{address}?format={name}>; rel="alternate"; type="{types[0]}"'
            for name, types in _FORMATS.items()
            if name != format_name
        )
    return response
