"""The centre's part in every change to a record, whichever way it comes in."""

from collections.abc import Sequence

from catalog import store
from issn import blocks, ledger, numbering, protection, rules


class CentreGuard(store.Guard):
    def prepare(self, actor: store.Actor, steps: Sequence[store.Step]) -> None:
        protection.keep_assigned_issns([step for step in steps if step.change.run])
        if actor.may_authorise:
            numbering.give_numbers([step for step in steps if not step.change.run])

    def check(self, actor: store.Actor, steps: Sequence[store.Step]) -> None:
        edits = [step for step in steps if not step.change.run]
        if actor.may_authorise:
            rules.check_new_numbers(edits)
        else:
            protection.keep_status(edits)

    def stored(self, actor: store.Actor, steps: Sequence[store.Step]) -> None:
        ledger.enter_steps(actor, steps)
        if any(step.assigned for step in steps):
            blocks.skip_used_numbers()
