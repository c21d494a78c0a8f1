"""Assigning, authorising and confirming the ISSNs of many serials at once."""

from collections.abc import Callable
from typing import Any

from django.utils.translation import gettext
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer

from catalog.record import titles
from catalog.web.api import bodies
from catalog.web.api.documents import HolderSerializer
from catalog.web.api.openapi import IDEMPOTENCY_KEY, ProblemSerializer, operation
from catalog.web.api.serializers import Body, Flag, Id, ListOf, Text, TextOrNull
from catalog.web.problems import MEDIA_TYPE, Problem
from issn.access import CentreView
from issn.letters.forms import AssignedLetterForm
from issn.models.publishers import default_language
from issn.numbers import bulk


class SelectionSerializer(Body):
    serial_ids = ListOf(Id(), max_length=bulk.MOST_AT_ONCE)
    versions = ListOf(Id(), required=False, max_length=bulk.MOST_AT_ONCE)
    dry_run = Flag(required=False)


class ChosenKeyTitleSerializer(Body):
    serial_id = Id()
    key_title = TextOrNull(required=False)
    qualifier = TextOrNull(required=False)


class AuthorisationsSerializer(SelectionSerializer):
    key_titles = ListOf(ChosenKeyTitleSerializer(), required=False, max_length=bulk.MOST_AT_ONCE)


class AddresseeSerializer(Body):
    form = AssignedLetterForm
    language = Text(required=False)


class AssignmentsSerializer(AuthorisationsSerializer):
    provisional = Flag(required=False)
    link_editions = Flag(required=False)
    letter = AddresseeSerializer(required=False)


class RefusedSerialSerializer(Serializer):
    serial_id = Id()
    detail = Text()
    holder = HolderSerializer(required=False)
    qualifiers = ListOf(Text(), required=False)


class SelectedSerialSerializer(Serializer):
    serial_id = Id()
    issn = TextOrNull()
    key_title = TextOrNull()
    qualifier = TextOrNull()
    issn_l = TextOrNull()
    warnings = ListOf(Text())


class SelectionResultSerializer(Serializer):
    results = SelectedSerialSerializer(many=True)
    refused = RefusedSerialSerializer(many=True)
    repeated = Flag()
    letter_id = Id(allow_null=True)


class SelectionProblemSerializer(ProblemSerializer):
    refused = RefusedSerialSerializer(many=True, required=False)


def _wanted(given: dict[str, Any]) -> list[bulk.Wanted]:
    """Takes the members that are about single serials out of ``given``."""
    ids = given.pop("serial_ids")
    versions = given.pop("versions", [None] * len(ids))
    if len(versions) != len(ids):
        raise Problem(400, gettext("Give one version for each serial, in the same order."), member="versions")
    chosen: dict[int, dict[str, Any]] = {}
    for at, entry in enumerate(given.pop("key_titles", ())):
        if (pk := entry.pop("serial_id")) not in ids or pk in chosen:
            detail = gettext("Each key title must be for a different one of the serials.")
            raise Problem(400, detail, member=f"key_titles[{at}].serial_id")
        chosen[pk] = entry
    return [bulk.Wanted(pk, version, **chosen.get(pk, {})) for pk, version in zip(ids, versions, strict=True)]


def _result(row: bulk.Row) -> dict[str, object]:
    named = row.entry or row.choice
    return {
        "serial_id": row.wanted.serial_id,
        "issn": row.issn,
        "key_title": named and titles.shown(named.key_title),
        "qualifier": named and named.qualifier,
        "issn_l": row.entry and row.entry.issn_l,
        "warnings": [message.render(gettext) for message in row.warnings],
    }


def _refused(result: bulk.Result) -> list[dict[str, object]]:
    return [
        {"serial_id": row.wanted.serial_id, "detail": row.refusal.message.render(gettext)}
        | {
            name: getattr(row.refusal, name)
            for name in ("holder", "qualifiers")
            if hasattr(row.refusal, name)
        }
        for row in result.rows
        if row.refusal
    ]


class _SelectionView(CentreView):
    def carry_out(self, action: Callable[..., bulk.Result], given: dict[str, Any], status: int) -> Response:
        wanted = _wanted(given)
        try:
            result = action(self.actor, wanted, idempotency_key=bodies.idempotency_key(self.request), **given)
        except bulk.SelectionRefusedError as error:
            refused = RefusedSerialSerializer(_refused(error.result), many=True).data
            raise Problem(409, error.message.render(gettext), refused=refused) from None
        answer = {
            "results": list(map(_result, result.rows)),
            "refused": _refused(result),
            "repeated": result.repeated,
            "letter_id": result.letter and result.letter.pk,
        }
        return Response(SelectionResultSerializer(answer).data, 200 if given.get("dry_run") else status)


def _described(name: str, summary: str, body: type[Body], *statuses: int) -> Any:
    answers: dict[Any, Any] = dict.fromkeys(statuses, SelectionResultSerializer)
    answers[409, MEDIA_TYPE] = SelectionProblemSerializer
    return operation(name, summary, answers, [422], body=body, parameters=[IDEMPOTENCY_KEY])


class Assignments(_SelectionView):
    @_described("assign_issns", "Assign ISSNs to many serials", AssignmentsSerializer, 200, 201)
    def post(self, request: Request) -> Response:
        """All or none, in the order asked. With `dry_run`, the answer is 200 and nothing is reserved."""
        given = bodies.read(request, AssignmentsSerializer, plain=True)
        if "letter" in given:
            form = AssignedLetterForm({"language": default_language()} | given["letter"])
            bodies.require_valid({"letter.": form})
            given["letter"] = bulk.Addressee(**form.cleaned_data)
        return self.carry_out(bulk.assign, given, 201)


class Authorisations(_SelectionView):
    @_described("authorise_issns", "Authorise many generated ISSNs", AuthorisationsSerializer, 200)
    def post(self, request: Request) -> Response:
        """All or none. Each serial must have exactly one machine-generated ISSN."""
        return self.carry_out(bulk.authorise, bodies.read(request, AuthorisationsSerializer), 200)


class Confirmations(_SelectionView):
    @_described("confirm_issns", "Confirm many provisional ISSNs", SelectionSerializer, 200)
    def post(self, request: Request) -> Response:
        """All or none. Each serial's ISSN must be provisional."""
        return self.carry_out(bulk.confirm, bodies.read(request, SelectionSerializer), 200)
