"""The one place where the ISSN centre's app joins the write path."""

from collections.abc import Sequence

from catalog.store.pending import PendingChange
from catalog.store.rights import Actor


class WriteHook:
    """``prepare`` and ``check`` must not write, as a preview runs them too."""

    def prepare(self, actor: Actor, batch: Sequence[PendingChange]) -> None:
        """Before rights to 2005 and rules are checked. May revise or refuse a change."""

    def check(self, actor: Actor, batch: Sequence[PendingChange]) -> None:
        """After the register's own checks. May add findings or refuse a change."""

    def stored(self, actor: Actor, batch: Sequence[PendingChange]) -> None:
        """In the same transaction, when every change has its serial id."""


_hooks = [WriteHook()]


def set_hook(new: WriteHook) -> None:
    _hooks[0] = new


def installed() -> WriteHook:
    return _hooks[0]
