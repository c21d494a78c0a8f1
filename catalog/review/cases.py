"""A finding in the queue with all that a person needs to decide it, and applying its fix."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from catalog import store
from catalog.editing.batch import fetch
from catalog.editing.batch_edits.fixes import fields_of, with_fixes
from catalog.models import Dismissal, Serial
from catalog.record import Field, Record, description, identifiers, indexing, issn, rules, tags
from catalog.record.authorised import authorisations
from catalog.record.definitions import OWN_NUMBER
from catalog.record.links import links
from catalog.record.messages import Message
from catalog.review import comparisons, queue
from catalog.review.queue import Key


class Case(NamedTuple):
    key: Key
    serial: Serial
    message: Message
    lines: list[Field]
    fix: rules.Fix | None = None
    other: Serial | None = None
    other_lines: Sequence[Field] = ()
    dismissal: Dismissal | None = None

    @property
    def concerns_2005(self) -> bool:
        return bool(self.lines) and all(line.tag == tags.AUTHORISED_ISSN for line in self.lines)


def _is_about(key: Key, finding: rules.Finding) -> bool:
    return (finding.rule, finding.field, finding.subject) == (key.rule, key.field, key.subject)


def _single_record_case(key: Key, serial: Serial) -> Case | None:
    for finding in rules.check(serial.record):
        if _is_about(key, finding):
            return Case(key, serial, finding.message, fields_of(serial.record, finding), finding.fix)
    return None


def _compared_lines(key: Key, record: Record, source: str) -> list[Field]:
    match key.rule:
        case comparisons.LINK_DANGLING.id:
            return [
                link.field
                for link in links(record)
                if key.subject == (link.zdb_id or identifiers.address(link.record_number, source))
            ]
        case comparisons.ISSN_L_DIFFERS.id:
            return [held.field for held in description.held_issns(record) if held.code == "l"]
        case comparisons.ISSN_SHARED.id:
            return [
                held.field
                for held in description.held_issns(record)
                if held.role in OWN_NUMBER and indexing.number_key(held.number) == key.subject
            ]
    return [
        entry.field for entry in authorisations(record) if key.subject in (entry.issn, entry.identity[:200])
    ]


def _comparison_case(key: Key, serial: Serial, other: Serial | None) -> Case:
    lines = _compared_lines(key, serial.record, serial.source)
    other_lines = _compared_lines(key, other.record, other.source) if other else []
    clashing = authorisations(Record(other_lines))
    shared = key.rule == comparisons.ISSN_SHARED.id
    finding = rules.RULES[key.rule].about(
        key.field,
        value=(shared and issn.read(key.subject)) or key.subject,
        title=other.full_title if other else "",
        issn=clashing[0].issn if clashing else "",
        key_title=clashing[0].shown_key_title if clashing else key.subject,
    )
    return Case(key, serial, finding.message, lines, None, other, other_lines)


def cases(rule: str, rows: Sequence[Any], *, dismissed: bool = False) -> list[Case]:
    """The open or the dismissed ones among these findings. The number of queries is fixed."""
    ids = {row.serial_id for row in rows}
    compares = rule in comparisons.QUERIES
    others = {row.other_id for row in rows if compares and row.other_id}
    serials = Serial.objects.defer("words").in_bulk(ids | others)
    dismissals = queue.dismissals(rule, ids)
    found = []
    for row in rows:
        key, serial = queue.key_of(row), serials[row.serial_id]
        if serial.deleted or (key in dismissals) != dismissed:
            continue
        case = (
            _comparison_case(key, serial, serials.get(row.other_id))
            if compares
            else _single_record_case(key, serial)
        )
        if case:
            found.append(case._replace(dismissal=dismissals.get(key)))
    return found


def apply_fix(actor: store.Actor, key: Key, version: int) -> Serial:
    serial = fetch(key.serial_id, version)
    fixed = with_fixes(serial.record, lambda finding: _is_about(key, finding))
    if fixed == serial.record:
        raise queue.gone()
    return store.save(actor, fixed, serial.pk, version)
