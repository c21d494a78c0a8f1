"""An ISSN's status, its cancellation, and machine-generated ISSNs."""

from rest_framework.request import Request
from rest_framework.response import Response

from catalog.formats.json.shapes import TEXT, object_of, one_of, or_null
from catalog.web.api.documents import find_serial
from catalog.web.api.inputs import body_of
from issn.access import CentreView
from issn.numbers import cancellation, life_cycle
from issn.numbers.api.actions import KEY_TITLE, action, version_seen
from issn.numbers.api.documents import serial_response, with_serial

_STATUS = object_of({"status": one_of(life_cycle.STATUSES)}, ["status"])
_CANCEL = object_of({"issn": TEXT, "reason": TEXT, "replacement": or_null(TEXT)}, ["issn", "reason"])
_AUTHORISE = object_of({"issn": TEXT} | KEY_TITLE, ["issn"])
_REMOVE = object_of({"issn": TEXT}, ["issn"])


class Status(CentreView):
    @action("set_status", "Set an ISSN's status", {200: with_serial()}, _STATUS)
    def post(self, request: Request, id: int) -> Response:
        """Provisional until a copy is seen, then confirmed; suppressed if the serial never appears."""
        version, body = version_seen(request, id), body_of(request, _STATUS)
        return serial_response(life_cycle.set_status(self.actor, id, body["status"], version))


class Cancel(CentreView):
    @action(
        "cancel_issn", "Cancel an ISSN", {200: with_serial(issn=TEXT, replaced_by=or_null(TEXT))}, _CANCEL
    )
    def post(self, request: Request, id: int) -> Response:
        """`replacement` is an authorised ISSN of this register, or `/n/` for the next free number."""
        version, body = version_seen(request, id), body_of(request, _CANCEL)
        done = cancellation.cancel(
            self.actor, id, body["issn"], body["reason"], body.get("replacement") or "", version
        )
        return serial_response(
            find_serial(id, deleted=True), issn=done.issn, replaced_by=done.replacement or None
        )


class Authorise(CentreView):
    @action("authorise_issn", "Authorise a generated ISSN", {200: with_serial()}, _AUTHORISE)
    def post(self, request: Request, id: int) -> Response:
        """Gives a machine-generated field 2005 its key title and ISSN-L."""
        version, body = version_seen(request, id), body_of(request, _AUTHORISE)
        return serial_response(
            life_cycle.authorise(self.actor, id, body.pop("issn"), **body, version=version)
        )


class RemoveGenerated(CentreView):
    @action("remove_generated_issn", "Remove a generated ISSN", {200: with_serial()}, _REMOVE)
    def post(self, request: Request, id: int) -> Response:
        """An authorised ISSN is cancelled instead."""
        version, body = version_seen(request, id), body_of(request, _REMOVE)
        return serial_response(life_cycle.remove_generated(self.actor, id, body["issn"], version))
