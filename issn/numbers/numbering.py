"""Putting the next free number in the place of ``/n/``. Every assignment comes through here."""

from collections.abc import Sequence

from catalog import store
from catalog.models import Serial
from catalog.record import Record, description, issn, tags
from catalog.record.authorised import authorisations
from catalog.record.definitions import OWN_NUMBER
from catalog.record.links import Relation
from catalog.search import links, lookup
from issn.numbers import blocks, key_titles
from issn.refusals import NoNumberLeftError


def _editions(record: Record, source: str, serial_id: int | None) -> list[Serial]:
    """The serial's parallel editions, however indirect, the oldest first."""
    nearest = [
        target
        for link, target in links.link_targets(record, source)
        if target and link.relation is Relation.PARALLEL
    ]
    named = [field.get("0") for field in record.all(tags.PARALLEL_ISSN) if field.get("S") != "f"]
    nearest += [*lookup.holders(named, OWN_NUMBER), *Serial.objects.live().filter(pk=serial_id or 0)]
    found = {edition.pk: edition for serial in nearest for edition in links.editions(serial)}
    return [found[pk] for pk in sorted(found) if pk != serial_id]


def inherited_issn_l(record: Record, source: str, serial_id: int | None) -> str:
    """The ISSN-L of the serial's other editions. Where none is on record, their first ISSN is it."""
    editions = [edition.record for edition in _editions(record, source, serial_id)]
    unlabelled = [edition for edition in editions if not description.issn_l(edition)]
    candidates = [*map(description.issn_l, editions), *map(description.main_issn, unlabelled)]
    # A further number on one serial is a new title's, and that has its own ISSN-L.
    earlier = {
        number for entry in authorisations(record) if entry.valid_to for number in (entry.issn, entry.issn_l)
    }
    return next((number for number in candidates if issn.is_valid(number) and number not in earlier), "")


def _wanted(step: store.Step) -> int:
    if step.change.delete:
        return 0
    return sum(row.issn == issn.NEXT_NUMBER for row in step.draft.derived.authorised)


def give_numbers(steps: Sequence[store.Step]) -> None:
    asking = [step for step in steps if _wanted(step)]
    if not asking:
        return
    # A number that these same changes mention is as spent as one in the ledger.
    mentioned = {key.value for step in steps for key in step.draft.derived.keys}
    free = blocks.free_numbers(sum(map(_wanted, asking)) + len(mentioned))
    free = [number for number in free if issn.compact(number) not in mentioned]
    for step in asking:
        if len(free) < _wanted(step):
            step.refusal = NoNumberLeftError()
            continue
        record = step.draft.record
        inherited = inherited_issn_l(record, step.draft.source, step.serial_id)
        for entry in authorisations(record):
            if entry.issn == issn.NEXT_NUMBER:
                number = free.pop(0)
                shared = "" if inherited in entry.cancelled_issn_ls else inherited
                given = entry.changed(
                    issn=number,
                    key_title=entry.key_title or key_titles.propose(record),
                    issn_l=entry.issn_l or shared or number,
                )
                record = record.swap(entry.field, given.field)
                step.assigned.append(number)
        step.revise(record)
