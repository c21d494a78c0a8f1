"""``?year=``: which ISSN was valid then."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request

from catalog.models import Serial
from catalog.record.definitions import OWN_NUMBER, Role
from catalog.search import history
from catalog.search.lookup import Answer
from catalog.web import years
from catalog.web.problems import Problem

PARAMETER = OpenApiParameter(
    "year",
    {"type": "integer", "minimum": years.FIRST_YEAR, "maximum": years.LAST_YEAR},
    description="Adds `valid_in_year`: the ISSNs valid in that year.",
)

# A serial that only mentions a number says nothing about that number's history.
_OWNING = frozenset((OWN_NUMBER | Role.CANCELLED).names)


def year_of(request: Request) -> int | None:
    try:
        return years.asked_year(request)
    except years.YearError as error:
        raise Problem(400, error.message.render(gettext), parameter="year") from error


def _document(validity: history.Validity) -> dict[str, Any]:
    return {
        "issn": validity.issn,
        "key_title": validity.key_title or None,
        "valid_from": validity.valid_from,
        "valid_to": validity.valid_to,
        "serial": {"id": validity.serial.pk, "title": validity.serial.title},
    }


def of_serials(serials: Sequence[Serial], year: int) -> dict[int, list[dict[str, Any]]]:
    return {pk: list(map(_document, found)) for pk, found in history.valid_in_year(serials, year).items()}


def _owners(answer: Answer) -> list[int]:
    return [match["serial"]["id"] for match in answer["matches"] if _OWNING.intersection(match["roles"])]


def add_to_answers(answers: Sequence[Answer], year: int) -> None:
    ids = {pk for answer in answers for pk in _owners(answer)}
    found = of_serials(list(Serial.objects.live().defer("words").filter(pk__in=ids)), year)
    for answer in answers:
        entries = (entry for pk in _owners(answer) for entry in found.get(pk, ()))
        answer["valid_in_year"] = list({(one["issn"], one["serial"]["id"]): one for one in entries}.values())
