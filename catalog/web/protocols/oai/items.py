"""A serial as an item of the repository."""

import re
from collections.abc import Sequence

from django.conf import settings

from catalog.models import Serial
from catalog.record.authorised import is_ready_for_export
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


def _is_gone(serial: Serial, set_spec: str) -> bool:
    """To the set's harvester, a serial that has left the set is deleted."""
    return serial.deleted or (set_spec == ISSN_SET and not is_ready_for_export(serial.record))


def header(serial: Serial, set_spec: str = "") -> Xml:
    gone = _is_gone(serial, set_spec)
    in_set = serial.ever_ready_for_export and (gone or is_ready_for_export(serial.record))
    return element(
        "header",
        element("identifier", identifier(serial.pk)),
        element("datestamp", datestamp(serial.modified)),
        element("setSpec", ISSN_SET) if in_set else None,
        status="deleted" if gone else None,
    )


def records(serials: Sequence[Serial], schema: Schema, set_spec: str = "") -> list[Xml]:
    present = [serial for serial in serials if not _is_gone(serial, set_spec)]
    metadata = {
        serial: element("metadata", xml) for serial, xml in zip(present, schema.xml(present), strict=True)
    }
    return [element("record", header(serial, set_spec), metadata.get(serial)) for serial in serials]
