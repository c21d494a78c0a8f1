"""From a request's body to a saved serial."""

from collections import defaultdict
from typing import Any

from django.utils.translation import gettext
from rest_framework.request import Request
from rest_framework.response import Response

from catalog import store
from catalog.formats.base import Entry
from catalog.formats.json import InvalidDocumentError, record_from, shapes
from catalog.formats.json.document import SHAPE, Document
from catalog.formats.pica import pica3
from catalog.models import Serial
from catalog.record import identifiers
from catalog.record.links import Relation, read_link
from catalog.record.messages import gettext_noop
from catalog.record.tidying import has_layout, plain_values
from catalog.search.links import link_to, resolve_links
from catalog.web.api import bodies
from catalog.web.api.documents import saved_response
from catalog.web.problems import Problem

#: The members that list links, each with the numbers by which its entries name a target.
_LINK_NAMES = {"links": ("record_number", "zdb_id"), "related": ("record_number", "zdb_id", "issn")}


def _name_targets(document: Document, serial: Serial | None) -> None:
    """A link may name its target by ``serial_id``. The record needs the target's numbers instead."""
    resolved = resolve_links([serial])[serial.pk] if serial else []
    source = serial.source if serial else identifiers.DNB
    wanted = [entry.get("serial_id") for member in _LINK_NAMES for entry in document.get(member, [])]
    targets = Serial.objects.live().in_bulk(list(filter(None, wanted)))
    for member, names in _LINK_NAMES.items():
        held = defaultdict(set)
        for link, target in resolved:
            held[tuple(getattr(link, name) or None for name in names)].add(target and target.pk)
        for at, entry in enumerate(document.get(member, [])):
            pk, numbers = entry.pop("serial_id", None), tuple(map(entry.get, names))
            # The numbers decide, unless they are missing or only the id was changed.
            if pk is None or (any(numbers) and pk in held.get(numbers, {pk})):
                continue
            # ``links`` does not show the ISSN by which a link has found its target.
            if any(
                target
                and target.pk == pk
                and link.issn
                and not any(numbers)
                and entry.get("title", "") == (link.title or None)
                for link, target in resolved
            ):
                continue
            if pk not in targets:
                raise InvalidDocumentError(
                    gettext_noop("“%(member)s” names no serial."), f"{member}[{at}].serial_id"
                )
            link = read_link(link_to(targets[pk], Relation.RELATED, source))
            entry |= {name: getattr(link, name) for name in ("title", *names)}


def _plain_lines(text: str, serial: Serial | None) -> str:
    """A line that is sent back as it is stored stays, or it would count as a change."""
    if not has_layout(text):
        return text
    stored = pica3.write_record(serial.record).split("\n") if serial else ()
    return "\n".join(plain_values(text.replace("\r\n", "\n").split("\n"), stored))


def _entry(request: Request, serial: Serial | None) -> Entry:
    partial = request.method == "PATCH"
    if bodies.media_type(request) == bodies.TEXT and not partial:
        return pica3.read_text(_plain_lines(bodies.text_body(request), serial))
    document: Any = bodies.json_body(request, also=() if partial else (bodies.TEXT,))
    shapes.check(document, SHAPE)
    if serial and document.get("id") not in (None, serial.pk):
        raise Problem(409, gettext("The body's id is that of another serial."), member="id")
    _name_targets(document, serial)
    try:
        return Entry(record_from(document, serial.record if serial else None, partial=partial))
    except InvalidDocumentError as error:
        # An entry that is no sound 2005 never reaches the write path, but the want of the right comes first.
        if error.member.startswith("authorised_issns") and not store.Actor.of(request.user).may_authorise:
            raise store.NotAllowedError(
                gettext_noop("Only the ISSN centre may enter, change or remove field 2005.")
            ) from error
        raise


def save(request: Request, serial: Serial | None = None) -> Response:
    """Create a serial from the body, or change this one."""
    entry = _entry(request, serial)
    change = store.Change(
        entry.record, findings=entry.findings, idempotency_key=bodies.idempotency_key(request)
    )
    if serial:
        change.serial_id, change.version = serial.pk, serial.version
    try:
        [saved] = store.save_all(store.Actor.of(request.user), [change])
    except store.RulesBrokenError as error:
        raise store.RulesBrokenError(pica3.locate(error.findings, entry)) from error
    return saved_response(request, saved, 200 if serial else 201, pica3.locate(saved.new_findings, entry))
