"""An ISSN's status, its cancellation, and machine-generated ISSNs."""

from rest_framework.request import Request
from rest_framework.response import Response

from catalog.web.api import bodies
from catalog.web.api.documents import (
    find_serial,
)
from catalog.web.api.serializers import (
    Body,
    Choice,
    Text,
    TextOrNull,
)
from issn.access import CentreView
from issn.numbers import cancellation, life_cycle
from issn.numbers.api.actions import KeyTitleBody, SerialAnswer, action, serial_response, version_seen


class IssnStatusSerializer(Body):
    status = Choice(life_cycle.STATUSES)


class CancelSerializer(Body):
    issn = Text()
    reason = Text()
    replacement = TextOrNull(required=False)


class CancelledSerializer(SerialAnswer):
    issn = Text()
    replaced_by = TextOrNull()


class AuthoriseSerializer(KeyTitleBody):
    issn = Text()


class RemoveSerializer(Body):
    issn = Text()


class Status(CentreView):
    @action("set_status", "Set an ISSN's status", {200: SerialAnswer}, IssnStatusSerializer)
    def post(self, request: Request, id: int) -> Response:
        """Provisional until a copy is seen, then confirmed; suppressed if the serial never appears."""
        version, body = version_seen(request, id), bodies.read(request, IssnStatusSerializer)
        return serial_response(life_cycle.set_status(self.actor, id, body["status"], version))


class Cancel(CentreView):
    @action("cancel_issn", "Cancel an ISSN", {200: CancelledSerializer}, CancelSerializer)
    def post(self, request: Request, id: int) -> Response:
        """`replacement` is an authorised ISSN of this register, or `/n/` for the next free number."""
        version, body = version_seen(request, id), bodies.read(request, CancelSerializer)
        done = cancellation.cancel(
            self.actor, id, body["issn"], body["reason"], body.get("replacement") or "", version
        )
        return serial_response(
            find_serial(id, deleted=True), issn=done.issn, replaced_by=done.replacement or None
        )


class Authorise(CentreView):
    @action("authorise_issn", "Authorise a generated ISSN", {200: SerialAnswer}, AuthoriseSerializer)
    def post(self, request: Request, id: int) -> Response:
        """Gives a machine-generated field 2005 its key title and ISSN-L."""
        version, body = version_seen(request, id), bodies.read(request, AuthoriseSerializer)
        return serial_response(
            life_cycle.authorise(self.actor, id, body.pop("issn"), **body, version=version)
        )


class RemoveGenerated(CentreView):
    @action("remove_generated_issn", "Remove a generated ISSN", {200: SerialAnswer}, RemoveSerializer)
    def post(self, request: Request, id: int) -> Response:
        """An authorised ISSN is cancelled instead."""
        version, body = version_seen(request, id), bodies.read(request, RemoveSerializer)
        return serial_response(life_cycle.remove_generated(self.actor, id, body["issn"], version))
