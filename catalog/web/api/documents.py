"""What the routes about a serial share: fetching it, its version as ETag, and its document."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any

from django.utils.translation import gettext
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import IntegerField, Serializer

from catalog import store
from catalog.formats.json import document_of
from catalog.formats.json.document import finding_document
from catalog.models import Serial
from catalog.record.rules import Finding
from catalog.record.rules.findings import Level
from catalog.search.links import resolve_links
from catalog.web.access import is_staff
from catalog.web.api.serializers import Choice, Id, Text, TextOrNull
from catalog.web.problems import Problem


class SerialSerializer(Serializer):
    # Only describes: catalog.formats.json makes the document and its schema. A subclass adds members.
    pass


class SerialTitleSerializer(Serializer):
    id = Id()
    title = Text()
    full_title = Text()


class HolderSerializer(Serializer):
    """An authorised ISSN and the serial that has it."""

    issn = Text()
    key_title = TextOrNull(source="shown_key_title")
    serial = SerialTitleSerializer()


class FixSerializer(Serializer):
    label = Text()  # type: ignore[assignment]
    pica3 = Text()


class FindingSerializer(Serializer):
    rule = Text()
    level = Choice(Level)
    field = TextOrNull()
    occurrence = IntegerField(allow_null=True)
    subfield = TextOrNull()
    line = IntegerField(allow_null=True)
    message = Text()
    fix = FixSerializer(allow_null=True)
    other_serial = Id(allow_null=True)


class SavedSerialSerializer(SerialSerializer):
    findings = FindingSerializer(many=True)


def etag(serial: Serial) -> dict[str, str]:
    return {"ETag": f'"{serial.version}"'}


def names_version(header: str, serial: Serial) -> bool:
    """Proxies weaken entity tags and shells eat their quotes, so both forms count."""
    tags = {tag.strip().removeprefix("W/").strip('"') for tag in header.split(",")}
    return not tags.isdisjoint(("*", str(serial.version)))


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
            headers=etag(serial),
            version=serial.version,
            merged_into=serial.merged_into_id,
        )


@contextmanager
def changing(request: Request, pk: int, *, deleted: bool = False) -> Iterator[Serial]:
    """The serial in the version that ``If-Match`` names. Change it within the block."""
    header = request.headers.get("If-Match", "").strip()
    # "*" means the version that stands at the write, so no other write may come between.
    with store.writing() if header == "*" else nullcontext():
        serial = find_serial(pk, deleted=deleted)
        if not header:
            detail = gettext("Send the serial's ETag in If-Match, so that no one's change is overwritten.")
            raise Problem(428, detail)
        if not names_version(header, serial):  # The write path checks again under its lock.
            raise store.StaleVersionError(serial.version)
        yield serial


def serial_documents(serials: Sequence[Serial], *, staff: bool) -> list[dict[str, Any]]:
    """The documents, with the targets of all their links found together."""
    resolved = resolve_links(serials)
    documents = [document_of(serial.item(staff=staff)) for serial in serials]
    for document in documents:
        # ``links`` is the first part of ``related``.
        for member in ("links", "related"):
            for entry, (_link, target) in zip(document[member], resolved[document["id"]], strict=False):
                entry["serial_id"] = target and target.pk
    return documents


def saved_response(
    request: Request, serial: Serial, status: int = 200, findings: Iterable[Finding] | None = None
) -> Response:
    """The serial after a save, with the findings that did not block it."""
    [document] = serial_documents([serial], staff=is_staff(request))
    found = serial.new_findings if findings is None else findings
    document["findings"] = [finding_document(finding, gettext) for finding in found]
    return Response(document, status, headers=etag(serial))
