"""Looking up ISSNs, and ``?year=``: which ISSN was valid then.

The serializers of the answers only describe them. catalog.search.lookup makes them, which is much faster.
"""

from collections.abc import Sequence
from typing import Any
from wsgiref.types import WSGIEnvironment

from django.http import HttpResponse
from django.utils.translation import gettext
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer
from rest_framework.views import APIView

from catalog.accounts import tokens
from catalog.models import Serial
from catalog.record.definitions import OWN_NUMBER, Role
from catalog.search import history
from catalog.search.lookup import (
    MATCHES,
    Answer,
    as_json,
    look_up,
    look_up_all,
    look_up_all_as_json,
    matches_of,
    stored_key,
    valid_number,
)
from catalog.web import limits, parameters
from catalog.web.access import bearer_secret, may_read, needed_for_reading, token_may_read
from catalog.web.api import bodies
from catalog.web.api.documents import HolderSerializer, SerialTitleSerializer
from catalog.web.api.openapi import operation
from catalog.web.api.serializers import Body, Choice, Flag, ListOf, Text, TextOrNull, Year
from catalog.web.problems import Problem

LARGEST_BATCH = 10_000
YEAR_PARAMETER = OpenApiParameter(
    "year",
    {"type": "integer", "minimum": parameters.FIRST_YEAR, "maximum": parameters.LAST_YEAR},
    description="Adds `valid_in_year`: the ISSNs valid in that year.",
)

# A serial that only mentions a number says nothing about that number's history.
_OWNING = frozenset((OWN_NUMBER | Role.CANCELLED).names)
_MATCHES_FOR_TOKEN = tokens.GuardedStatement(MATCHES)


class BatchSerializer(Body):
    example = {"issns": ["1343-9006"]}
    issns = ListOf(TextOrNull(), max_length=LARGEST_BATCH)


class ValiditySerializer(HolderSerializer):
    key_title = TextOrNull()
    valid_from = Year(allow_null=True)
    valid_to = Year(allow_null=True)


class MatchedSerialSerializer(SerialTitleSerializer):
    key_title = TextOrNull()
    medium = Text()


class MatchSerializer(Serializer):
    roles = ListOf(Choice([name for role in Role for name in role.names]))
    serial = MatchedSerialSerializer()
    replaced_by = TextOrNull(required=False)
    cancelled_elsewhere = Flag(required=False, help_text="By another centre, as field 2010 states.")
    valid_from = Year(required=False, allow_null=True)
    valid_to = Year(required=False, allow_null=True)
    status = Choice(["provisional", "suppressed"], required=False)


class AnswerSerializer(Serializer):
    issn = TextOrNull()
    valid = Flag(help_text="Whether the check digit holds.")
    issn_l = TextOrNull()
    suggestions = ListOf(Text())
    matches = MatchSerializer(many=True)
    cancelled = Flag(
        required=False, help_text="Present, with `replaced_by`, only if the number is cancelled."
    )
    replaced_by = TextOrNull(required=False)
    valid_in_year = ValiditySerializer(many=True, required=False)


class AnswersSerializer(Serializer):
    results = AnswerSerializer(many=True)


def valid_in_year(serials: Sequence[Serial], year: int) -> dict[int, list[dict[str, Any]]]:
    document = ValiditySerializer().to_representation
    return {pk: list(map(document, found)) for pk, found in history.valid_in_year(serials, year).items()}


def _owners(answer: Answer) -> list[int]:
    return [match["serial"]["id"] for match in answer["matches"] if _OWNING.intersection(match["roles"])]


def _add_validity(answers: Sequence[Answer], year: int) -> None:
    ids = {pk for answer in answers for pk in _owners(answer)}
    found = valid_in_year(list(Serial.objects.live().defer("words").filter(pk__in=ids)), year)
    for answer in answers:
        entries = (entry for pk in _owners(answer) for entry in found.get(pk, ()))
        answer["valid_in_year"] = list({(one["issn"], one["serial"]["id"]): one for one in entries}.values())


def look_up_or_refuse(typed: str) -> Answer:
    answer = look_up(typed)
    if answer["issn"] is None:
        detail = gettext("This is not an ISSN. An ISSN has eight characters, such as 1343-9006.")
        raise Problem(400, detail, suggestions=answer["suggestions"])
    return answer


class LookUp(APIView):
    @operation(
        "look_up",
        "Look up an ISSN",
        {200: AnswerSerializer, 404: AnswerSerializer},
        [400],
        parameters=[YEAR_PARAMETER],
    )
    def get(self, request: Request, issn: str) -> Response:
        """Takes any usual spelling, or a barcode. With no matches the status is 404 and the body the same."""
        answer = look_up_or_refuse(issn)
        if year := parameters.year(request.GET):
            _add_validity([answer], year)
        return Response(answer, 200 if answer["matches"] else 404)


def _permitted_matches(environ: WSGIEnvironment, number: str) -> list[list[bytes]] | None:
    if (secret := bearer_secret(environ)) is None:
        return matches_of(number) if may_read(environ, None) else None
    rows = _MATCHES_FOR_TOKEN.raw_rows(secret, needed_for_reading(), stored_key(number))
    return matches_of(number) if rows is None and token_may_read(environ, secret) else rows


def answer_directly(environ: WSGIEnvironment, typed: str) -> tuple[str, list[tuple[str, str]], bytes] | None:
    """The status, headers and body that ``LookUp`` gives. None leaves a mistake or a refusal to it."""
    if not (typed.isascii() and (number := valid_number(typed))):
        return None
    if (rows := _permitted_matches(environ, number)) is None:
        return None
    body = as_json(number, rows)
    headers = [
        ("Content-Type", bodies.JSON),
        ("Allow", "GET, HEAD, OPTIONS"),
        ("Content-Length", str(len(body))),
    ]
    return "200 OK" if rows else "404 Not Found", headers, body


class BatchLookUp(APIView):
    only_reads = True

    @operation(
        "look_up_many",
        "Look up many ISSNs",
        AnswersSerializer,
        [400, 429],
        body=BatchSerializer,
        parameters=[YEAR_PARAMETER],
    )
    def post(self, request: Request) -> HttpResponse:
        """One result for each entry, in the same order. An entry that is no ISSN has `issn` null."""
        limits.claim_for_large_body(request)
        body = bodies.read(request, BatchSerializer)
        limits.claim(request, limits.PAGES, entries=len(body["issns"]))
        typed = [text or "" for text in body["issns"]]
        if year := parameters.year(request.GET):
            answers = look_up_all(typed)
            _add_validity(answers, year)
            return Response({"results": answers})
        return HttpResponse(b'{"results":%b}' % look_up_all_as_json(typed), bodies.JSON)
