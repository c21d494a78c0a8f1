"""Following links between serials, in both directions."""

from collections.abc import Sequence
from typing import NamedTuple

from django.db.models import Q

from catalog.formats.pica import normalized
from catalog.models import Link as LinkRow
from catalog.models import Serial
from catalog.record import Field, Record, description, identifiers
from catalog.record.links import Link, Relation, link_field, links


class ResolvedLink(NamedTuple):
    link: Link
    #: None while the register does not hold the target.
    target: Serial | None


class Neighbour(NamedTuple):
    #: What ``serial`` is to the serial that was asked about.
    relation: Relation
    serial: Serial


def _numbers(link: Link, source: str) -> list[str]:
    """The ZDB-ID first, because it decides."""
    address = identifiers.address(link.record_number, source) if link.record_number else ""
    return [number for number in (link.zdb_id, address) if number]


def points_to(link: Link, source: str, target: Serial) -> bool:
    """Whether a link in a record from ``source`` names this serial."""
    return not {target.zdb_id, target.address}.isdisjoint(_numbers(link, source))


def resolve_links(serials: Sequence[Serial]) -> dict[int, list[ResolvedLink]]:
    """Each serial's own links with their targets, in one query. A merged target stands for its successor."""
    own = {
        serial.pk: [(link, _numbers(link, serial.source)) for link in links(serial.record)]
        for serial in serials
    }
    wanted = {number for found in own.values() for _, numbers in found for number in numbers}
    holders = Serial.objects.filter(Q(zdb_id__in=wanted) | Q(address__in=wanted)).select_related(
        "merged_into"
    )
    targets = {
        number: target
        for holder in holders.defer("words", "merged_into__words")
        for number in (holder.zdb_id, holder.address)
        if not (target := holder.merged_into or holder).deleted
    }
    return {
        pk: [
            ResolvedLink(link, next(filter(None, map(targets.get, numbers)), None)) for link, numbers in found
        ]
        for pk, found in own.items()
    }


def link_targets(record: Record, source: str) -> list[ResolvedLink]:
    """The same for a record that need not be stored."""
    return resolve_links([Serial(pk=0, source=source, content=normalized.serialise(record))])[0]


def _linking_to(serials: Sequence[Serial]) -> list[Serial]:
    ids = [serial.pk for serial in serials]
    names = [(serial.zdb_id, serial.address) for serial in serials]
    names += Serial.objects.filter(merged_into__in=ids).values_list("zdb_id", "address")
    numbers = {number for pair in names for number in pair if number}
    rows = LinkRow.objects.filter(Q(target_zdb_id__in=numbers) | Q(target_address__in=numbers))
    return list(Serial.objects.live().filter(id__in=set(rows.values_list("serial", flat=True)) - set(ids)))


def neighbours(serials: Sequence[Serial]) -> dict[int, list[Neighbour]]:
    """The serials that each one links to or is linked from. The number of queries is fixed."""
    found: dict[int, dict[Neighbour, None]] = {serial.pk: {} for serial in serials}
    sources = [*serials, *_linking_to(serials)]
    resolved = resolve_links(sources)
    for source in sources:
        for link, target in resolved[source.pk]:
            if target is None or target.pk == source.pk:
                continue
            if source.pk in found:
                found[source.pk][Neighbour(link.relation, target)] = None
            if target.pk in found:
                found[target.pk][Neighbour(link.relation.inverse, source)] = None
    return {pk: list(unique) for pk, unique in found.items()}


def link_to(target: Serial, relation: Relation, source: str, *, phrase: str = "", note: str = "") -> Field:
    """The field with which a record from ``source`` links to a stored serial."""
    return link_field(
        relation,
        phrase=phrase,
        note=note,
        title=description.marked_title(target.record),
        record_number=identifiers.number_for_link(target.address or "", source),
        zdb_id=target.zdb_id or "",
    )
