"""The one place where the ISSN centre's app joins the write path."""

from collections.abc import Callable, Sequence

from catalog.models import Serial
from catalog.record import Record
from catalog.store.actors import Actor
from catalog.store.steps import Step


class Guard:
    """``prepare`` and ``check`` get a batch's open steps. They must not write, as a preview runs them too."""

    def prepare(self, actor: Actor, steps: Sequence[Step]) -> None:
        """Before rights to 2005 and rules are checked. May revise or refuse a step."""

    def check(self, actor: Actor, steps: Sequence[Step]) -> None:
        """After the register's own checks. May add findings or refuse a step."""

    def stored(self, actor: Actor, steps: Sequence[Step]) -> None:
        """In the same transaction, when every step has its serial id."""

    def create_once(self, actor: Actor, key: str, record: Record, create: Callable[[], Serial]) -> Serial:
        """Around a creation that has an idempotency key. May answer with an earlier one's serial instead."""
        return create()


_guards = [Guard()]


def set_guard(new: Guard) -> None:
    _guards[0] = new


def guard() -> Guard:
    return _guards[0]
