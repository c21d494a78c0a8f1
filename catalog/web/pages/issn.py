"""The stable address of an ISSN, for people and for programs."""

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
from catalog.web.access import require
from catalog.web.api.lookup import LookUp
from catalog.web.endpoints import refusal
from catalog.web.metadata import json_ld
from catalog.web.metadata.markup import element, xml_response
from catalog.web.metadata.schemas import MARCXML
from catalog.web.negotiation import preferred
from catalog.web.problems import Problem
from catalog.web.years import YearError, asked_year, bad_query

_MOST_SERIALS = 100
_OWNING = frozenset((OWN_NUMBER | Role.CANCELLED).names)
#: Each is answered in the first of its types.
_FORMS = {
    "html": ("text/html", "application/xhtml+xml"),
    "json": ("application/json",),
    "jsonld": (json_ld.MEDIA_TYPE,),
    "marcxml": ("application/marcxml+xml", "application/xml", "text/xml"),
}


class _Found:
    def __init__(self, typed: str) -> None:
        self.answer: Answer = look_up(typed)
        self.matches = {match["serial"]["id"]: match for match in self.answer["matches"][:_MOST_SERIALS]}
        stored = Serial.objects.live().in_bulk(self.matches)
        self.serials = [stored[pk] for pk in self.matches if pk in stored]
        # A serial that only mentions the number says nothing about that number's history.
        self.owners = [one for one in self.serials if _OWNING.intersection(self.matches[one.pk]["roles"])]
        self.described = self.owners or self.serials
        self.status = 200 if self.matches else 404 if self.answer["issn"] else 400


def _page(request: HttpRequest, typed: str) -> HttpResponse:
    if not settings.KEYTITLE_PUBLIC_READING:
        require(request, "catalog.view_serial")
    try:
        year = asked_year(request)
    except YearError as error:
        return bad_query(request, error)
    found = _Found(typed)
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


def _data(request: HttpRequest, typed: str, form: str) -> HttpResponse:
    if form == "json":
        return LookUp.as_view()(request, issn=typed)
    if refused := refusal(request):
        return refused
    found = _Found(typed)
    if form == "jsonld":
        return HttpResponse(json_ld.document(request, found.described), json_ld.MEDIA_TYPE, found.status)
    records = element("collection", *map(MARCXML.xml, found.described), xmlns=MARCXML.namespace)
    return xml_response(records, _FORMS[form][0], found.status)


def _not_acceptable() -> HttpResponse:
    offers = ", ".join(f"{name} ({types[0]})" for name, types in _FORMS.items())
    return Problem(406, gettext("The formats are: %(formats)s.") % {"formats": offers}).response()


@login_not_required  # Each form refuses in its own way.
@require_safe
@vary_on_headers("Accept")
def detail(request: HttpRequest, typed: str) -> HttpResponse:
    form = preferred(request, _FORMS)
    if form is None:
        response = _not_acceptable()
    else:
        response = _page(request, typed) if form == "html" else _data(request, typed, form)
    if number := issn.read(typed):
        address = reverse("issn", args=[number])
        response["Link"] = ", ".join(
            f'<{address}?format={name}>; rel="alternate"; type="{types[0]}"'
            for name, types in _FORMS.items()
            if name != form
        )
    return response
