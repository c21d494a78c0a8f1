"""What the editor points out without refusing a save: possible duplicates and older faults."""

from typing import NamedTuple

from catalog import store
from catalog.models import Serial
from catalog.record import Record, description, heading, identifiers, issn, rules
from catalog.record.definitions import OWN_NUMBER, Role
from catalog.record.indexing import TitleKind
from catalog.record.links import Relation
from catalog.record.rules import Finding
from catalog.record.tidying import tidy
from catalog.search import links, lookup, matching
from catalog.search.query import LONGEST_QUERY

_HELD = OWN_NUMBER | Role.CANCELLED
_MOST_EXAMINED = 20
_MOST_SHOWN = 5


class Duplicate(NamedTuple):
    serial: Serial
    #: The number that both have. Empty where only the title is the same.
    issn: str


def _numbers(record: Record, roles: Role) -> set[str]:
    held = description.held_issns(record)
    return {one.number for one in held if one.role & roles and issn.is_well_formed(one.number)}


def _linked_editions(record: Record, serial: Serial | None) -> set[int]:
    resolved = links.link_targets(record, serial.source if serial else identifiers.source(record))
    found = {target.pk for link, target in resolved if target and link.relation is Relation.PARALLEL}
    if serial:
        neighbours = links.neighbours([serial])[serial.pk]
        found |= {other.pk for relation, other in neighbours if relation is Relation.PARALLEL}
    return found


def _names_as_edition(record: Record, other: Record) -> bool:
    return bool(_numbers(record, Role.PARALLEL) & _numbers(other, OWN_NUMBER) - _numbers(record, OWN_NUMBER))


def _with_title(record: Record) -> list[Serial]:
    """Sections of one title are serials of their own, and so are the annual reports of different bodies."""
    found = matching.match(heading.full_title(record)[:LONGEST_QUERY], _MOST_EXAMINED)
    return [one.serial for one in found if one.is_same_title and one.kind <= TitleKind.HEADING]


def duplicates_of(record: Record, serial: Serial | None = None) -> list[Duplicate]:
    """Possible duplicates, by ISSN first. ``serial`` is the one that the record is a version of."""
    record = tidy(record, scrub=True)
    own = _numbers(record, OWN_NUMBER)
    candidates = dict.fromkeys([*lookup.holders(own, _HELD), *_with_title(record)])
    others = [other for other in candidates if other != serial]
    editions = _linked_editions(record, serial) if others else set()
    return [
        Duplicate(other, min(own & _numbers(other.record, _HELD), default=""))
        for other in others
        if other.pk not in editions
        and not (_names_as_edition(record, other.record) or _names_as_edition(other.record, record))
    ][:_MOST_SHOWN]


class InheritedFinding(Finding):
    __slots__ = ()
    inherited = True


def inherited_findings(serial: Serial, before: Record, edited: Record) -> list[Finding]:
    """Faults that the record had before the edit and still has, apart from expected legacy content."""
    found = rules.check(tidy(edited))
    new = {id(finding) for finding in rules.introduced(found, rules.check(before))}
    own = [one for one in found if id(one) not in new and rules.RULES[one.rule].reviewed]
    clashes = store.inherited_clashes(edited, serial.pk, serial.version)
    return [InheritedFinding(*finding) for finding in (*own, *clashes)]
