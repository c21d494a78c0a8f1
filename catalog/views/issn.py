"""The page of one ISSN."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from catalog.models import Serial
from catalog.search.lookup import look_up

_MOST_SERIALS = 100


@require_safe
def detail(request: HttpRequest, typed: str) -> HttpResponse:
    answer = look_up(typed)
    shown = {match["serial"]["id"]: match for match in answer["matches"][:_MOST_SERIALS]}
    serials = Serial.objects.live().in_bulk(shown)
    context = {
        "typed": typed,
        "answer": answer,
        "matches": [(serials[pk], match) for pk, match in shown.items() if pk in serials],
        "has_more": len(answer["matches"]) > len(shown),
    }
    status = 200 if shown else 404 if answer["issn"] else 400
    return render(request, "catalog/issn.html", context, status=status)
