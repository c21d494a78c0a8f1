"""Following links between serials: a link's target, a serial's neighbours, and all that are connected."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from django.db.models import Q

from catalog.formats.pica import normalized
from catalog.models import Link as LinkRow
from catalog.models import Serial, sql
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


#: Links are followed until there are this many titles.
MOST_TITLES = 200

# UNION ends a cycle. PostgreSQL recurses only as far as LIMIT reads, and the nearest serials come first.
# Each step is a subquery on one index, so that no plan can scan the register.
_WALK = """
SELECT DISTINCT reached.id FROM unnest(%(starts)s::bigint[]) AS start (id), LATERAL (
    WITH RECURSIVE walk (id) AS (
        SELECT start.id
        UNION
        SELECT step.id FROM walk, unnest(
            ARRAY(
                SELECT coalesce(target.merged_into_id, target.id)
                FROM catalog_link link, LATERAL (
                    SELECT id, merged_into_id FROM catalog_serial WHERE zdb_id = link.target_zdb_id
                    UNION ALL
                    SELECT id, merged_into_id FROM catalog_serial WHERE address = link.target_address
                    OFFSET 0
                ) target
                WHERE link.serial_id = walk.id AND link.relation = ANY(%(relations)s)
            ) || ARRAY(
                SELECT link.serial_id
                FROM (
                    SELECT zdb_id, address FROM catalog_serial WHERE id = walk.id
                    UNION ALL
                    SELECT zdb_id, address FROM catalog_serial WHERE merged_into_id = walk.id
                ) named, LATERAL (
                    SELECT serial_id, relation FROM catalog_link WHERE target_zdb_id = named.zdb_id
                    UNION ALL
                    SELECT serial_id, relation FROM catalog_link WHERE target_address = named.address
                    OFFSET 0
                ) link
                WHERE link.relation = ANY(%(relations)s)
            )
        ) AS step (id)
        WHERE NOT (SELECT deleted FROM catalog_serial WHERE id = step.id)
    )
    SELECT id FROM walk LIMIT %(most)s
) reached
"""


@dataclass
class LinkGraph:
    """Serials that links of some relations join, whichever side holds the link."""

    links: dict[int, list[ResolvedLink]]
    joined: dict[int, dict[int, Serial]]

    def connected_to(self, serial: Serial, most: int = MOST_TITLES) -> dict[int, Serial]:
        """The serial, then those joined to it, the nearest first."""
        found, queue = {serial.pk: serial}, [serial.pk]
        for pk in queue:
            for other in self.joined.get(pk, {}).values():
                if other.pk not in found and len(found) < most:
                    found[other.pk] = other
                    queue.append(other.pk)
        return found


def link_graph(serials: Sequence[Serial], relations: Collection[Relation]) -> LinkGraph:
    """Three queries however far the links lead, and one for serials that have none."""
    starts = [serial.pk for serial in serials]
    names = [relation.value for relation in relations]
    walked = sql.column(_WALK, {"starts": starts, "relations": names, "most": MOST_TITLES + 1})
    others = set(walked).difference(starts)
    reached = [*serials, *Serial.objects.live().filter(id__in=others).order_by("id")]
    found = LinkGraph(resolve_links(reached), defaultdict(dict))
    for serial in reached:
        for link, target in found.links[serial.pk]:
            if target and link.relation in relations:
                found.joined[serial.pk][target.pk] = target
                found.joined[target.pk][serial.pk] = serial
    return found


def editions(serial: Serial) -> list[Serial]:
    """The serial, then every serial that parallel-edition links join it to."""
    return list(link_graph([serial], [Relation.PARALLEL]).connected_to(serial).values())
