"""ListRecords and ListIdentifiers. A resumption token holds the whole request, so it never expires."""

from typing import NamedTuple

from catalog.models import Serial
from catalog.search.changes import EPOCH, Changes, Position, changes_after
from catalog.web.metadata.markup import Xml, element
from catalog.web.metadata.schemas import OAI_SCHEMAS
from catalog.web.protocols.oai import items
from catalog.web.protocols.oai.arguments import Arguments, OaiError, first_moment, last_moment, schema

PAGE_SIZES = {"ListRecords": 100, "ListIdentifiers": 1_000}


class _Harvest(NamedTuple):
    prefix: str
    set_spec: str
    until: str
    position: Position

    def token(self) -> str:
        return "~".join(map(str, self))

    def changes(self, size: int) -> Changes:
        serials = Serial.objects.all()
        if self.set_spec:
            serials = serials.filter(ever_ready_for_export=True)
        if self.until:
            serials = serials.filter(modified__lte=last_moment(self.until))
        return changes_after(self.position, size, serials)


def _resumed(token: str) -> _Harvest:
    try:
        prefix, set_spec, until, place = token.split("~")
        if until:
            last_moment(until)
        if prefix in OAI_SCHEMAS and set_spec in ("", items.ISSN_SET) and (position := Position.read(place)):
            return _Harvest(prefix, set_spec, until, position)
    except (ValueError, OaiError):
        pass
    raise OaiError("badResumptionToken", "This repository did not give out that token.")


def _begun(arguments: Arguments) -> _Harvest:
    prefix, set_spec = schema(arguments["metadataPrefix"]).name, arguments.get("set", "")
    if set_spec not in ("", items.ISSN_SET):
        raise OaiError("noRecordsMatch", f"The only set is {items.ISSN_SET}.")
    start = first_moment(arguments["from"]) if "from" in arguments else EPOCH
    return _Harvest(prefix, set_spec, arguments.get("until", ""), Position(start))


def page(arguments: Arguments) -> list[Xml]:
    token = arguments.get("resumptionToken")
    harvest = _resumed(token) if token else _begun(arguments)
    serials, position, has_more = harvest.changes(PAGE_SIZES[arguments["verb"]])
    if not serials:
        raise OaiError("noRecordsMatch", "No record matches.")
    if arguments["verb"] == "ListRecords":
        parts = items.records(serials, OAI_SCHEMAS[harvest.prefix])
    else:
        parts = [items.header(serial) for serial in serials]
    if has_more or token:
        following = harvest._replace(position=position).token() if has_more else None
        parts.append(element("resumptionToken", following))
    return parts
