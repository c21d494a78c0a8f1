"""The centre's hook in the write path: a new ISSN for the placeholder ``/n/``, 2005's rules, the ledger."""

from collections.abc import Iterable, Iterator, Sequence

from catalog import store
from catalog.record import Record, issn, titles
from catalog.record.authorised import authorisations
from issn.delivery import due
from issn.numbers import blocks, import_protection, key_titles, ledger, rules, withheld
from issn.numbers.idempotency import IdempotentRequest
from issn.numbers.issn_l import Edit, SharedIssnLs
from issn.publishers import serials as published
from issn.refusals import NoNumberLeftError


class CentreHook(store.WriteHook):
    def prepare(self, actor: store.Actor, batch: Sequence[store.PendingChange]) -> None:
        imports = [pending for pending in batch if pending.change.run]
        import_protection.keep_assigned_issns(imports)
        import_protection.keep_medium(actor, imports)
        if actor.may_authorise:
            edits = [pending for pending in batch if not pending.change.run]
            _answer_retries(actor, edits)
            give_numbers([pending for pending in edits if pending.is_open])

    def check(self, actor: store.Actor, batch: Sequence[store.PendingChange]) -> None:
        if not actor.may_authorise:
            withheld.limit_mentions(actor, batch)
        elif edits := [pending for pending in batch if not pending.change.run]:
            rules.check_numbers(edits)

    def stored(self, actor: store.Actor, batch: Sequence[store.PendingChange]) -> None:
        published.follow_changes(batch, mentioning=ledger.enter_batch(actor, batch))
        due.follow(batch)
        if numbered := [pending for pending in batch if pending.assigned]:
            blocks.skip_used_numbers()
            for pending, request in _keyed_creations(actor, numbered):
                assert pending.serial_id is not None
                request.remember(pending.assigned[0], pending.serial_id)


def _keyed_creations(
    actor: store.Actor, batch: Iterable[store.PendingChange]
) -> Iterator[tuple[store.PendingChange, IdempotentRequest]]:
    """A change to a serial needs no key: its version refuses a retry."""
    for pending in batch:
        key, record = pending.change.idempotency_key, pending.change.record
        if key and pending.existing is None and isinstance(record, Record):
            content = ("create", [(field.tag, field.subfields) for field in record.fields])
            yield pending, IdempotentRequest(actor, key, content)


def _answer_retries(actor: store.Actor, batch: Sequence[store.PendingChange]) -> None:
    for pending, request in _keyed_creations(actor, filter(numbers_wanted, batch)):
        try:
            if earlier := request.earlier_result():
                pending.repeat_of(earlier.serial.pk, earlier.issn)
        except store.RefusedError as refusal:
            pending.refusal = refusal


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
    issn_ls = SharedIssnLs([Edit(one.draft.record, one.draft.source, one.serial_id) for one in asking])
    for position, pending in enumerate(asking):
        if len(free) < numbers_wanted(pending):
            pending.refusal = NoNumberLeftError()
            continue
        record = pending.draft.record
        inherited = issn_ls.inherited(position)
        for entry in authorisations(record):
            if entry.issn == issn.NEXT_NUMBER:
                number = free.pop(0)
                shared = "" if inherited in entry.cancelled_issn_ls else inherited
                given = entry.changed(
                    issn=number,
                    key_title=entry.key_title or titles.from_typed(key_titles.propose(record)),
                    issn_l=entry.issn_l or shared or number,
                )
                record = record.swap(entry.field, key_titles.with_original(given, record).field)
                pending.assigned.append(number)
                issn_ls.settle(position, given.issn_l)
        pending.revise(record)
