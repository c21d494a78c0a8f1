"""The outbox and the wording through the API."""

from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer

from catalog.formats.json.shapes import one_of
from catalog.web import parameters
from catalog.web.api import bodies
from catalog.web.api.lists import ListQuery, listing, page_response
from catalog.web.api.openapi import operation
from catalog.web.api.serializers import Body, Choice, Flag, ListOf, ModelAnswer, Text
from catalog.web.problems import Problem
from issn.access import CentreView
from issn.letters import outbox, wording
from issn.letters.confirmable_issns import find
from issn.letters.forms import AssignedLetterForm, SendAgainForm, WordingForm
from issn.letters.wording import PLACEHOLDERS
from issn.models.letters import Letter

_STATES = ["unsent", *Letter.State.values]
_LETTERS = ListQuery([OpenApiParameter("state", one_of(_STATES))], most=100, cursor="before")
_WHICH = [
    OpenApiParameter("kind", one_of(Letter.Kind.values), "path"),
    OpenApiParameter("language", one_of(Letter.Language.values), "path"),
]


class LetterSerializer(ModelAnswer):
    class Meta:
        model = Letter
        fields = [
            *("id", "kind", "language", "state", "reference", "recipient", "subject", "body"),
            *("last_error", "sent_by", "attempts", "created", "sent", "erased"),
        ]


class NewLetterSerializer(Body):
    issn = Text()
    recipient = Text()
    language = Choice(Letter.Language.values)
    contact = Text(required=False)


class SendAgainSerializer(Body):
    recipient = Text(required=False)
    copy = Flag(required=False)


class NewWordingSerializer(Body):
    form = WordingForm


class WordingSerializer(Serializer):
    subject = Text()
    body = Text()
    placeholders = ListOf(Text())


class Letters(CentreView):
    @listing("letters", "List letters", LetterSerializer, _LETTERS)
    def get(self, request: Request) -> Response:
        """The newest comes first. `unsent` is `waiting` or `refused`."""
        letters = outbox.in_state(parameters.choice(_LETTERS.read(request), "state", _STATES))
        return page_response(request, _LETTERS.page(request, letters, descending=True), LetterSerializer)

    @operation(
        "write_letter",
        "Send the letter about an assigned ISSN",
        {201: LetterSerializer},
        [404, 422],
        body=NewLetterSerializer,
    )
    def post(self, request: Request) -> Response:
        body = bodies.read(request, NewLetterSerializer)
        details = bodies.cleaned(AssignedLetterForm(body))
        entry = find(body["issn"])
        if entry is None:
            raise Problem(404, gettext("This is no authorised ISSN of this register."), member="issn")
        letter = outbox.queue_assigned(entry, **details)
        if letter is None:
            raise Problem(500, gettext("The server failed. The cause is in its log."))
        return Response(LetterSerializer(letter).data, 201)


class OneLetter(CentreView):
    @operation("letter", "Read a letter", LetterSerializer, [404])
    def get(self, request: Request, id: int) -> Response:
        return Response(LetterSerializer(get_object_or_404(Letter, pk=id)).data)

    @operation("erase_letter", "Erase a letter's address and text", {204: None}, [404])
    def delete(self, request: Request, id: int) -> Response:
        """An unsent letter is stopped."""
        outbox.erase_letter(get_object_or_404(Letter, pk=id).pk)
        return Response(status=204)


class SendAgain(CentreView):
    @operation(
        "send_letter", "Send a letter again", LetterSerializer, [404, 409, 422], body=SendAgainSerializer
    )
    def post(self, request: Request, id: int) -> Response:
        """A letter that has been sent needs `copy`, and the answer is then a new letter."""
        letter, body = get_object_or_404(Letter, pk=id), bodies.read(request, SendAgainSerializer)
        recipient = bodies.cleaned(SendAgainForm(body))["recipient"] if "recipient" in body else ""
        sent = outbox.send_again(letter.pk, recipient, copy=body.get("copy", False))
        return Response(LetterSerializer(sent).data)


class MarkSent(CentreView):
    @operation("mark_letter_sent", "Mark a letter as sent by hand", LetterSerializer, [404, 409])
    def post(self, request: Request, id: int) -> Response:
        letter = get_object_or_404(Letter, pk=id)
        return Response(LetterSerializer(outbox.mark_sent(letter.pk, self.actor.name)).data)


class LetterWording(CentreView):
    def initial(self, request: Request, *args: object, **kwargs: object) -> None:
        super().initial(request, *args, **kwargs)
        if kwargs["kind"] not in Letter.Kind.values or kwargs["language"] not in Letter.Language.values:
            raise Http404

    @operation("wording", "Read a letter's wording", WordingSerializer, [404], parameters=_WHICH)
    def get(self, request: Request, kind: str, language: str) -> Response:
        return Response(wording.current(kind, language)._asdict() | {"placeholders": [*PLACEHOLDERS[kind]]})

    @operation(
        "change_wording",
        "Change a letter's wording",
        WordingSerializer,
        [404, 422],
        body=NewWordingSerializer,
        parameters=_WHICH,
    )
    def put(self, request: Request, kind: str, language: str) -> Response:
        text = bodies.cleaned(WordingForm(kind, bodies.read(request, NewWordingSerializer)))
        wording.change(kind, language, wording.Wording(**text), self.actor.name)
        return self.get(request, kind, language)

    @operation("reset_wording", "Go back to the default wording", WordingSerializer, [404], parameters=_WHICH)
    def delete(self, request: Request, kind: str, language: str) -> Response:
        wording.reset(kind, language)
        return self.get(request, kind, language)
