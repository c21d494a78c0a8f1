"""Fetching a serial, and answering with its document."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any

from django.utils.translation import gettext
from rest_framework.request import Request
from rest_framework.response import Response

from catalog import store
from catalog.formats.json import document_of
from catalog.formats.json.document import finding_document
from catalog.models import Serial
from catalog.record.rules import Finding
from catalog.search.links import resolve_links
from catalog.web.access import is_staff
from catalog.web.api import versions
from catalog.web.problems import Problem


def find_serial(pk: int, *, deleted: bool = False) -> Serial:
    """A tombstone is a 410, unless ``deleted`` allows it."""
    serial = Serial.objects.defer("words").filter(pk=pk).first()
    if serial is None:
        raise Problem(404, gettext("There is no serial %(id)s.") % {"id": pk})
    if not deleted:
        require_live(serial)
    return serial


def require_live(serial: Serial) -> None:
    if serial.deleted:
        raise Problem(
            410,
            gettext("This serial is deleted."),
            headers=versions.etag(serial),
            version=serial.version,
            merged_into=serial.merged_into_id,
        )


@contextmanager
def changing(request: Request, pk: int, *, deleted: bool = False) -> Iterator[Serial]:
    """The serial in the version that ``If-Match`` names. Change it within the block."""
    # Any version is the one that stands at the write, so no other may come between.
    with store.writing() if versions.takes_any(request) else nullcontext():
        serial = find_serial(pk, deleted=deleted)
        versions.require_current(request, serial)
        yield serial


def serial_documents(serials: Sequence[Serial], *, staff: bool) -> list[dict[str, Any]]:
    """The documents, with the targets of all their links found in one query."""
    resolved = resolve_links(serials)
    documents = [document_of(serial.item(staff=staff)) for serial in serials]
    for document in documents:
        for entry, (_link, target) in zip(document["links"], resolved[document["id"]], strict=True):
            entry["serial_id"] = target and target.pk
    return documents


def saved_response(
    request: Request, serial: Serial, status: int = 200, findings: Iterable[Finding] | None = None
) -> Response:
    """The serial after a save, with the findings that did not block it."""
    [document] = serial_documents([serial], staff=is_staff(request))
    found = serial.new_findings if findings is None else findings
    document["findings"] = [finding_document(finding, gettext) for finding in found]
    return Response(document, status, headers=versions.etag(serial))
