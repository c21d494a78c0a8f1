"""The one place where the ISSN centre's app joins the write path."""

from collections.abc import Sequence

from catalog.store.actors import Actor
from catalog.store.steps import Step

__all__ = ["Guard", "Step", "guard", "set_guard"]


class Guard:
    """Each method gets a batch's open steps. Only ``stored`` may write, as a preview runs the other two."""

    def prepare(self, actor: Actor, steps: Sequence[Step]) -> None:
        """Before rights to 2005 and rules are checked. May revise or refuse a step."""

    def check(self, actor: Actor, steps: Sequence[Step]) -> None:
        """After the register's own checks. May add findings or refuse a step."""

    def stored(self, actor: Actor, steps: Sequence[Step]) -> None:
        """In the same transaction, when every step has its serial id."""


_guards = [Guard()]


def set_guard(new: Guard) -> None:
    _guards[0] = new


def guard() -> Guard:
    return _guards[0]
