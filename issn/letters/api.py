"""The outbox and the wording through the API."""

from typing import Any

from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.response import Response

from catalog.formats.json.shapes import FLAG, ID, TEXT, Shape, list_of, object_of, one_of, or_null
from catalog.web.api import inputs
from catalog.web.api.components import answer_of
from catalog.web.api.inputs import body_of
from catalog.web.api.openapi import operation, paging
from catalog.web.problems import Problem
from issn.access import CentreView
from issn.letters import outbox, wording
from issn.letters.facts import find
from issn.letters.forms import AssignedLetterForm, SendAgainForm, WordingForm
from issn.letters.wording import PLACEHOLDERS
from issn.models.letters import Letter
from issn.numbers.api.bodies import cleaned
from issn.numbers.api.documents import TIME, page_of

_PAGE_SIZE = 100
_STATES = ["unsent", *Letter.State.values]
_KIND, _LANGUAGE = one_of(Letter.Kind.values), one_of(Letter.Language.values)
_MEMBERS: dict[str, Shape] = {
    "id": ID,
    "kind": _KIND,
    "language": _LANGUAGE,
    "state": one_of(Letter.State.values),
    **dict.fromkeys(("reference", "recipient", "subject", "body", "last_error", "sent_by"), TEXT),
    "attempts": {"type": "integer"},
    "created": TIME,
    "sent": or_null(TIME),
    "erased": FLAG,
}
_LETTER = answer_of(_MEMBERS)
_NEW = object_of(
    {"issn": TEXT, "recipient": TEXT, "language": _LANGUAGE, "contact": TEXT},
    ["issn", "recipient", "language"],
)
_AGAIN = object_of({"recipient": TEXT, "copy": FLAG})
_WORDING = object_of({"subject": TEXT, "body": TEXT}, ["subject", "body"])
_SHOWN = answer_of(_WORDING["properties"] | {"placeholders": list_of(TEXT)})
_WHICH = [OpenApiParameter("kind", _KIND, "path"), OpenApiParameter("language", _LANGUAGE, "path")]


def _document(letter: Letter) -> dict[str, Any]:
    return {name: getattr(letter, name) for name in _MEMBERS}


class Letters(CentreView):
    @operation(
        "letters",
        "List letters",
        {200: page_of(_LETTER)},
        [400],
        parameters=[OpenApiParameter("state", one_of(_STATES)), *paging("before", _PAGE_SIZE, _PAGE_SIZE)],
        writes=True,
    )
    def get(self, request: Request) -> Response:
        """The newest comes first. `unsent` is `waiting` or `refused`."""
        given = inputs.parameters(request, ["state", "limit", "before"])
        size = inputs.number(given, "limit", _PAGE_SIZE) or _PAGE_SIZE
        found, last = outbox.page(
            inputs.choice(given, "state", _STATES), inputs.number(given, "before"), size
        )
        return Response(
            {"results": list(map(_document, found)), "next": inputs.address_with(request, "before", last)}
        )

    @operation(
        "write_letter",
        "Send the letter about an assigned ISSN",
        {201: _LETTER},
        [404, 422],
        body={inputs.JSON: _NEW},
        writes=True,
    )
    def post(self, request: Request) -> Response:
        body = body_of(request, _NEW)
        details = cleaned(AssignedLetterForm(body))
        entry = find(body["issn"])
        if entry is None:
            raise Problem(404, gettext("This is no authorised ISSN of this register."), member="issn")
        letter = outbox.queue_assigned(entry, **details)
        if letter is None:
            raise Problem(500, gettext("The server failed. The cause is in its log."))
        return Response(_document(letter), 201)


class OneLetter(CentreView):
    @operation("letter", "Read a letter", {200: _LETTER}, [404], writes=True)
    def get(self, request: Request, id: int) -> Response:
        return Response(_document(get_object_or_404(Letter, pk=id)))

    @operation("erase_letter", "Erase a letter's address and text", {204: None}, [404], writes=True)
    def delete(self, request: Request, id: int) -> Response:
        """An unsent letter is stopped."""
        outbox.erase_letter(get_object_or_404(Letter, pk=id).pk)
        return Response(status=204)


class SendAgain(CentreView):
    @operation(
        "send_letter",
        "Send a letter again",
        {200: _LETTER},
        [404, 409, 422],
        body={inputs.JSON: _AGAIN},
        writes=True,
    )
    def post(self, request: Request, id: int) -> Response:
        """A letter that has been sent needs `copy`, and the answer is then a new letter."""
        letter, body = get_object_or_404(Letter, pk=id), body_of(request, _AGAIN)
        recipient = cleaned(SendAgainForm(body))["recipient"] if "recipient" in body else ""
        return Response(_document(outbox.send_again(letter.pk, recipient, copy=body.get("copy", False))))


class MarkSent(CentreView):
    @operation("mark_letter_sent", "Mark a letter as sent by hand", {200: _LETTER}, [404, 409], writes=True)
    def post(self, request: Request, id: int) -> Response:
        letter = get_object_or_404(Letter, pk=id)
        return Response(_document(outbox.mark_sent(letter.pk, self.actor.name)))


def _require_letter(kind: str, language: str) -> None:
    if kind not in Letter.Kind.values or language not in Letter.Language.values:
        raise Http404


class LetterWording(CentreView):
    @operation("wording", "Read a letter's wording", {200: _SHOWN}, [404], parameters=_WHICH, writes=True)
    def get(self, request: Request, kind: str, language: str) -> Response:
        _require_letter(kind, language)
        return Response(wording.current(kind, language)._asdict() | {"placeholders": [*PLACEHOLDERS[kind]]})

    @operation(
        "change_wording",
        "Change a letter's wording",
        {200: _SHOWN},
        [404, 422],
        body={inputs.JSON: _WORDING},
        parameters=_WHICH,
        writes=True,
    )
    def put(self, request: Request, kind: str, language: str) -> Response:
        _require_letter(kind, language)
        text = wording.Wording(**cleaned(WordingForm(kind, body_of(request, _WORDING))))
        wording.change(kind, language, text, self.actor.name)
        return self.get(request, kind, language)

    @operation(
        "reset_wording",
        "Go back to the default wording",
        {200: _SHOWN},
        [404],
        parameters=_WHICH,
        writes=True,
    )
    def delete(self, request: Request, kind: str, language: str) -> Response:
        _require_letter(kind, language)
        wording.reset(kind, language)
        return self.get(request, kind, language)
