"""A serial as an item of the repository."""

import re
from collections.abc import Sequence

from django.conf import settings

from catalog.models import Serial
from catalog.web.metadata.markup import Xml, element
from catalog.web.metadata.schemas import Schema
from catalog.web.protocols.oai.arguments import OaiError, datestamp

ISSN_SET = "issn"


def identifier(serial_id: int | str) -> str:
    return f"oai:{settings.KEYTITLE_OAI_NAMESPACE}:{serial_id}"


def find(text: str) -> Serial:
    match = re.fullmatch(re.escape(identifier("")) + "([1-9][0-9]{0,17})", text)
    if match and (serial := Serial.objects.defer("words").filter(pk=match[1]).first()):
        return serial
    raise OaiError("idDoesNotExist", f"There is no such item. Identifiers look like {identifier(1)}.")


def header(serial: Serial) -> Xml:
    """The same for every verb and set: a serial never leaves the set, and only a tombstone is deleted."""
    return element(
        "header",
        element("identifier", identifier(serial.pk)),
        element("datestamp", datestamp(serial.modified)),
        element("setSpec", ISSN_SET) if serial.ever_ready_for_export else None,
        status="deleted" if serial.deleted else None,
    )


def records(serials: Sequence[Serial], schema: Schema) -> list[Xml]:
    present = [serial for serial in serials if not serial.deleted]
    written = schema.xml([serial.item(staff=False) for serial in present])
    metadata = {serial: element("metadata", xml) for serial, xml in zip(present, written, strict=True)}
    return [element("record", header(serial), metadata.get(serial)) for serial in serials]
