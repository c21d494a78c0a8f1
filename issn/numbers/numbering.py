"""Putting the next free number in the place of ``/n/``. Every assignment comes through here."""

from collections.abc import Sequence

from catalog import store
from catalog.record import issn
from catalog.record.authorised import authorisations
from issn.numbers import blocks, key_titles
from issn.numbers.issn_l import inherited_issn_l
from issn.refusals import NoNumberLeftError


def numbers_wanted(pending: store.PendingChange) -> int:
    if pending.change.delete:
        return 0
    return sum(row.issn == issn.NEXT_NUMBER for row in pending.draft.derived.authorised)


def give_numbers(batch: Sequence[store.PendingChange]) -> None:
    asking = [pending for pending in batch if numbers_wanted(pending)]
    if not asking:
        return
    # A number that these same changes mention is as spent as one in the ledger.
    mentioned = {key.value for pending in batch for key in pending.draft.derived.keys}
    free = blocks.free_numbers(sum(map(numbers_wanted, asking)) + len(mentioned))
    free = [number for number in free if issn.compact(number) not in mentioned]
    for pending in asking:
        if len(free) < numbers_wanted(pending):
            pending.refusal = NoNumberLeftError()
            continue
        record = pending.draft.record
        inherited = inherited_issn_l(record, pending.draft.source, pending.serial_id)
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
                pending.assigned.append(number)
        pending.revise(record)
