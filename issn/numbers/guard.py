"""The centre's hook in the write path: numbers for ``/n/``, the rules of field 2005, and the ledger."""

from collections.abc import Iterator, Sequence

from catalog import store
from catalog.record import Record
from issn.numbers import blocks, ledger, numbering, protection, rules, withheld
from issn.numbers.idempotency import IdempotentRequest


class CentreHook(store.WriteHook):
    def prepare(self, actor: store.Actor, batch: Sequence[store.PendingChange]) -> None:
        protection.keep_assigned_issns([pending for pending in batch if pending.change.run])
        if actor.may_authorise:
            edits = [pending for pending in batch if not pending.change.run]
            _answer_retries(actor, edits)
            numbering.give_numbers([pending for pending in edits if pending.is_open])

    def check(self, actor: store.Actor, batch: Sequence[store.PendingChange]) -> None:
        if not actor.may_authorise:
            withheld.limit_mentions(actor, batch)
        elif edits := [pending for pending in batch if not pending.change.run]:
            rules.check_numbers(edits)

    def stored(self, actor: store.Actor, batch: Sequence[store.PendingChange]) -> None:
        ledger.enter_batch(actor, batch)
        if numbered := [pending for pending in batch if pending.assigned]:
            blocks.skip_used_numbers()
            for pending, request in _keyed_creations(actor, numbered):
                assert pending.serial_id is not None
                request.remember(pending.assigned[0], pending.serial_id)


def _keyed_creations(
    actor: store.Actor, batch: Sequence[store.PendingChange]
) -> Iterator[tuple[store.PendingChange, IdempotentRequest]]:
    """A change to a serial needs no key: its version refuses a retry."""
    for pending in batch:
        key, record = pending.change.idempotency_key, pending.change.record
        if key and pending.existing is None and isinstance(record, Record):
            content = ("create", [(field.tag, field.subfields) for field in record.fields])
            yield pending, IdempotentRequest(actor, key, content)


def _answer_retries(actor: store.Actor, batch: Sequence[store.PendingChange]) -> None:
    for pending, request in _keyed_creations(
        actor, [pending for pending in batch if numbering.numbers_wanted(pending)]
    ):
        try:
            if earlier := request.earlier_result():
                pending.repeat_of(earlier.serial.pk, earlier.issn)
        except store.RefusedError as refusal:
            pending.refusal = refusal
