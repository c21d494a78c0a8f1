"""All serials that links join to one another, however indirectly."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from django.db import connection

from catalog.models import Serial
from catalog.record.links import Relation
from catalog.search.links import ResolvedLink, resolve_links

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
class Web:
    """Serials that links of some relations join, whichever side holds the link."""

    links: dict[int, list[ResolvedLink]]
    joined: dict[int, dict[int, Serial]]

    def around(self, serial: Serial, most: int = MOST_TITLES) -> dict[int, Serial]:
        """The serial, then those joined to it, the nearest first."""
        found, queue = {serial.pk: serial}, [serial.pk]
        for pk in queue:
            for other in self.joined.get(pk, {}).values():
                if other.pk not in found and len(found) < most:
                    found[other.pk] = other
                    queue.append(other.pk)
        return found


def web(serials: Sequence[Serial], relations: Collection[Relation]) -> Web:
    """Three queries however far the links lead, and one for serials that have none."""
    starts = [serial.pk for serial in serials]
    with connection.cursor() as cursor:
        names = [relation.value for relation in relations]
        cursor.execute(_WALK, {"starts": starts, "relations": names, "most": MOST_TITLES + 1})
        others = {pk for (pk,) in cursor.fetchall()}.difference(starts)
    reached = [*serials, *Serial.objects.live().filter(id__in=others).order_by("id")]
    found = Web(resolve_links(reached), defaultdict(dict))
    for serial in reached:
        for link, target in found.links[serial.pk]:
            if target and link.relation in relations:
                found.joined[serial.pk][target.pk] = target
                found.joined[target.pk][serial.pk] = serial
    return found


def editions(serial: Serial) -> list[Serial]:
    """The serial, then every serial that parallel-edition links join it to."""
    return list(web([serial], [Relation.PARALLEL]).around(serial).values())
