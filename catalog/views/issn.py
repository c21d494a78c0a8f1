"""The page of one ISSN."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from catalog.models import Serial
from catalog.record.definitions import OWN_NUMBER, Role
from catalog.search.history import valid_in_year
from catalog.search.lookup import look_up
from catalog.views.years import YearError, asked_year, bad_query

_MOST_SERIALS = 100
_OWNING = frozenset((OWN_NUMBER | Role.CANCELLED).names)


@require_safe
def detail(request: HttpRequest, typed: str) -> HttpResponse:
    try:
        year = asked_year(request)
    except YearError as error:
        return bad_query(request, error)
    answer = look_up(typed)
    shown = {match["serial"]["id"]: match for match in answer["matches"][:_MOST_SERIALS]}
    serials = Serial.objects.live().in_bulk(shown)
    # A serial that only mentions the number says nothing about that number's history.
    owners = [serial for pk, serial in serials.items() if _OWNING.intersection(shown[pk]["roles"])]
    valid_then = valid_in_year(owners, year) if year else {}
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
        "matches": [(serials[pk], match, valid_then.get(pk)) for pk, match in shown.items() if pk in serials],
        "has_more": len(answer["matches"]) > len(shown),
    }
    status = 200 if shown else 404 if answer["issn"] else 400
    return render(request, "catalog/issn.html", context, status=status)
