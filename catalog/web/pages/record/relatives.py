"""A serial's other editions, and the links that have no place in its timeline."""

from typing import NamedTuple

from catalog.models import Serial
from catalog.record.links import Link, Relation
from catalog.search.links import ResolvedLink, link_graph


class Relatives(NamedTuple):
    editions: list[Serial]
    #: Links to editions that the register does not hold.
    absent_editions: list[Link]
    related: list[ResolvedLink]


def relatives(serial: Serial) -> Relatives:
    found = link_graph([serial], [Relation.PARALLEL])
    own = found.links[serial.pk]
    return Relatives(
        list(found.connected_to(serial).values())[1:],
        [link for link, target in own if link.relation is Relation.PARALLEL and not target],
        [resolved for resolved in own if resolved.link.relation is Relation.RELATED],
    )
