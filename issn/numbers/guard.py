"""The centre's part in every change to a record, whichever way it comes in."""

from collections.abc import Callable, Sequence

from catalog import store
from catalog.models import Serial
from catalog.record import Record, issn, tags
from catalog.record.tidying import tidy
from issn.numbers import assignment, blocks, idempotency, ledger, numbering, protection, rules, withheld


class CentreGuard(store.Guard):
    def prepare(self, actor: store.Actor, steps: Sequence[store.Step]) -> None:
        protection.keep_assigned_issns([step for step in steps if step.change.run])
        if actor.may_authorise:
            numbering.give_numbers([step for step in steps if not step.change.run])

    def check(self, actor: store.Actor, steps: Sequence[store.Step]) -> None:
        if not actor.may_authorise:
            withheld.limit_mentions(actor, steps)
        elif edits := [step for step in steps if not step.change.run]:
            rules.check_numbers(edits)

    def stored(self, actor: store.Actor, steps: Sequence[store.Step]) -> None:
        ledger.enter_steps(actor, steps)
        if any(step.assigned for step in steps):
            blocks.skip_used_numbers()

    def create_once(
        self, actor: store.Actor, key: str, record: Record, create: Callable[[], Serial]
    ) -> Serial:
        if not actor.may_authorise or issn.NEXT_NUMBER not in tidy(record).values(tags.AUTHORISED_ISSN, "0"):
            return create()

        def run() -> idempotency.Assignment:
            serial = create()
            return idempotency.Assignment(assignment.newest_issn(tidy(record), serial.record), serial)

        request = ("create", [(field.tag, field.subfields) for field in record.fields])
        return idempotency.once(actor, key, request, run).serial
