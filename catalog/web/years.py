"""The ``year`` of a look-up or search, which asks what ISSN was valid then."""

import re

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from catalog.record.messages import ExplainedError, gettext_noop

FIRST_YEAR, LAST_YEAR = 1000, 2999


class YearError(ExplainedError):
    """What was given is no year."""


def asked_year(request: HttpRequest) -> int | None:
    text = request.GET.get("year", "").strip()
    if text and not (re.fullmatch("[0-9]{4}", text) and FIRST_YEAR <= int(text) <= LAST_YEAR):
        raise YearError(gettext_noop("Give a year with four digits."))
    return int(text) if text else None


def bad_query(request: HttpRequest, error: ExplainedError) -> HttpResponse:
    return render(request, "catalog/bad_query.html", {"error": error}, status=400)
