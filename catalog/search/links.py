"""Following links between serials: a link's target, a serial's neighbours, and all that are connected."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from django.db.models import Q

from catalog.formats.base import Item
from catalog.formats.pica import normalized
from catalog.models import Serial, sql
from catalog.models.lookups import any_of, array
from catalog.models.prepared import PreparedStatement
from catalog.record import Field, Record, description, heading, identifiers, indexes, indexing, titles
from catalog.record.definitions import OWN_NUMBER, Role
from catalog.record.links import Link, Relation, Side, link_field, related

_BATCH = 500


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


#: For a row of ``catalog_searchkey``: the number is the serial's own ISSN, and was not cancelled.
HOLDS_ISSN = (
    f"index = '{indexes.ISSN.stored_key}'"
    f" AND roles & {OWN_NUMBER.value} > 0 AND roles & {Role.CANCELLED.value} = 0"
)
_HOLDERS = f"""
    SELECT serial.*, key.value AS held, key.roles FROM catalog_searchkey key
    JOIN catalog_serial serial ON serial.id = key.serial_id WHERE {HOLDS_ISSN} AND value = ANY(%s)
"""


def _by_number(wanted: Collection[str]) -> dict[str | None, Serial]:
    """A merged serial stands for its successor."""
    if not wanted:
        return {}
    holders = Serial.objects.filter(Q(zdb_id__in=wanted) | Q(address__in=wanted)).select_related(
        "merged_into"
    )
    return {
        number: target
        for holder in holders.defer("words", "merged_into__words")
        for number in (holder.zdb_id, holder.address)
        if not (target := holder.merged_into or holder).deleted
    }


def _by_issn(wanted: Collection[str]) -> dict[str, list[tuple[Serial, Role]]]:
    holders = defaultdict(list)
    for serial in Serial.objects.raw(_HOLDERS, [list(wanted)]) if wanted else ():
        holders[vars(serial)["held"]].append((serial, Role(vars(serial)["roles"])))
    return holders


def _among_holders(link: Link, serial: Serial, holders: list[tuple[Serial, Role]]) -> Serial | None:
    """The one serial that a link's ISSN means. Where that is in doubt, none: a wrong link misleads."""
    others = {
        holder: roles
        for holder, roles in holders
        if holder.pk != serial.pk and not (link.zdb_id and holder.zdb_id)
    }
    wanted = titles.words(link.title)
    named = [holder for holder in others if wanted and titles.words(holder.title) == wanted]
    # A run of titles often keeps one ISSN, and editions misstate each other's. Then only the title tells.
    if link.issn in description.own_issns(serial.record):
        choices = [named]
    else:
        choices = [
            list(others),
            named,
            [holder for holder, roles in others.items() if Role.AUTHORISED in roles],
        ]
    return next((found[0] for found in choices if len(found) == 1), None)


def resolve_links(serials: Sequence[Serial]) -> dict[int, list[ResolvedLink]]:
    """Each serial's own links with their targets, in two queries at most.

    The ZDB-ID decides, then the record number, then the ISSN.
    """
    own = {
        serial.pk: [(link, _numbers(link, serial.source)) for link in related(serial.record)]
        for serial in serials
    }
    targets = _by_number({number for found in own.values() for _, numbers in found for number in numbers})
    resolved = {
        pk: [
            ResolvedLink(link, next(filter(None, map(targets.get, numbers)), None)) for link, numbers in found
        ]
        for pk, found in own.items()
    }
    left = [
        (serial, at, link, indexing.number_key(link.issn))
        for serial in serials
        for at, (link, target) in enumerate(resolved[serial.pk])
        if not target and link.valid_issn
    ]
    holders = _by_issn({key for *_, key in left})
    for serial, at, link, key in left:
        resolved[serial.pk][at] = ResolvedLink(link, _among_holders(link, serial, holders[key]))
    return resolved


# A merged serial stands for its successor.
_TARGETS = PreparedStatement(f"""
    SELECT named.zdb_id, named.address, target.content FROM catalog_serial named, LATERAL (
        SELECT content FROM catalog_serial
        WHERE id = coalesce(named.merged_into_id, named.id) AND NOT deleted OFFSET 0
    ) target
    WHERE named.zdb_id = {any_of("text") % "$1"} OR named.address = {any_of("text") % "$1"}
""")


def with_linked_issns(items: Sequence[Item]) -> Sequence[Item]:
    """Stored records with the ISSNs that their links lack. One query, and none if no link lacks one."""
    lacking = [
        (at, link, numbers)
        for at, (record, stored) in enumerate(items)
        for link in related(record)
        if stored and not link.issn and (numbers := _numbers(link, stored.source))
    ]
    if not lacking:
        return items
    rows = _TARGETS.rows(array({number for *_, numbers in lacking for number in numbers}))
    targets = {number: content for *numbers, content in rows for number in numbers}
    issns: dict[int, dict[tuple[str, str], str]] = defaultdict(dict)
    for at, link, numbers in lacking:
        if content := next(filter(None, map(targets.get, numbers)), None):
            for number in description.citable_issns(normalized.deserialise(content))[:1]:
                issns[at][link.zdb_id, link.record_number.rpartition(":")[2]] = number
    return [
        Item(item.record, item.stored._replace(linked_issns=issns[at]))
        if item.stored and at in issns
        else item
        for at, item in enumerate(items)
    ]


def items(serials: Iterable[Serial], *, staff: bool) -> Iterator[Item]:
    """The records for a writer, with the ISSNs of the serials that they link to."""
    waiting = iter(serials)
    while batch := [serial.item(staff=staff) for serial in islice(waiting, _BATCH)]:
        yield from with_linked_issns(batch)


def link_targets(record: Record, source: str) -> list[ResolvedLink]:
    """The same for a record that need not be stored."""
    return resolve_links([Serial(pk=0, source=source, content=normalized.serialise(record))])[0]


# The numbers of serials that were merged into these count too. OFFSET 0 keeps the limit from tempting
# the planner to read all links in the order of their serials.
_LINKING = """
SELECT DISTINCT serial_id FROM (
    SELECT serial_id, relation FROM catalog_link
    WHERE target_issn = ANY(%(issns)s::text[])
        OR target_zdb_id = ANY(
            %(zdb_ids)s::text[]
            || ARRAY(SELECT zdb_id FROM catalog_serial WHERE merged_into_id = ANY(%(ids)s))
        )
        OR target_address = ANY(
            %(addresses)s::text[]
            || ARRAY(SELECT address FROM catalog_serial WHERE merged_into_id = ANY(%(ids)s))
        )
    OFFSET 0
) link
WHERE serial_id <> ALL(%(ids)s) AND (%(paths)s::text[] IS NULL OR relation = ANY(%(paths)s::text[]))
ORDER BY serial_id LIMIT %(most)s
"""


def _linking_to(
    serials: Sequence[Serial], paths: list[str] | None = None, most: int | None = None
) -> list[Serial]:
    names = {
        "ids": [serial.pk for serial in serials],
        "zdb_ids": [serial.zdb_id for serial in serials if serial.zdb_id],
        "addresses": [serial.address for serial in serials if serial.address],
        "issns": [
            indexing.number_key(one) for serial in serials for one in description.own_issns(serial.record)
        ],
    }
    ids = sql.column(_LINKING, names | {"paths": paths, "most": most})
    return list(Serial.objects.live().filter(id__in=ids).order_by("id"))


def incoming(serial: Serial, paths: list[str], most: int) -> list[tuple[Link, Serial]]:
    """The links to a serial, each with its holder, from at most so many that link to it on these paths."""
    sources = _linking_to([serial], paths, most)
    resolved = resolve_links(sources)
    return [(link, source) for source in sources for link, target in resolved[source.pk] if target == serial]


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


def link_to(target: Serial, side: Relation | Side, source: str, *, phrase: str = "", note: str = "") -> Field:
    """The field with which a record from ``source`` links to a stored serial."""
    return link_field(
        side,
        phrase=phrase,
        note=note,
        title=heading.marked_full_title(target.record),
        record_number=identifiers.number_for_link(target.address or "", source),
        zdb_id=target.zdb_id or "",
    )


#: Links are followed until there are this many titles.
MOST_TITLES = 200

# UNION ends a cycle. PostgreSQL recurses only as far as LIMIT reads, and the nearest serials come first.
# Each step is a subquery on one index, so that no plan can scan the register.
# An ISSN leads to all its holders here, and ``resolve_links`` then chooses among them.
_WALK = f"""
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
                    UNION ALL
                    SELECT serial_id, NULL FROM catalog_searchkey
                    WHERE {HOLDS_ISSN} AND value = link.target_issn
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
            ) || ARRAY(
                SELECT link.serial_id
                FROM (
                    SELECT index, value, roles FROM catalog_searchkey WHERE serial_id = walk.id OFFSET 0
                ) key, LATERAL (
                    SELECT serial_id, relation FROM catalog_link WHERE target_issn = key.value OFFSET 0
                ) link
                WHERE {HOLDS_ISSN} AND link.relation = ANY(%(relations)s)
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


def link_graph(serials: Sequence[Serial], paths: Collection[str]) -> LinkGraph:
    """Four queries at most however far the links lead, and one for serials that have none."""
    starts = [serial.pk for serial in serials]
    names = [str(path) for path in paths]
    walked = sql.column(_WALK, {"starts": starts, "relations": names, "most": MOST_TITLES + 1})
    others = set(walked).difference(starts)
    reached = [*serials, *Serial.objects.live().filter(id__in=others).order_by("id")]
    found = LinkGraph(resolve_links(reached), defaultdict(dict))
    for serial in reached:
        for link, target in found.links[serial.pk]:
            if target and link.path in paths:
                found.joined[serial.pk][target.pk] = target
                found.joined[target.pk][serial.pk] = serial
    return found


def editions(serial: Serial) -> list[Serial]:
    """The serial, then every serial that parallel-edition links join it to."""
    return list(link_graph([serial], [Relation.PARALLEL]).connected_to(serial).values())
