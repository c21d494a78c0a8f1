"""Telling a database that is away or busy from a fault in what was asked of it."""

from django.db import InterfaceError, OperationalError

_LOCK_TIMEOUT = "55P03"
#: SQLSTATEs that no record or request is to blame for: connection, read-only, a transaction ended for
#: idling, resources, a lock, shutdown, I/O.
_OUTAGES = ("08", "25006", "25P03", "53", _LOCK_TIMEOUT, "57", "58")


class LockedError(OperationalError):
    """A request's turn to write did not come in time."""


def _state(error: BaseException) -> str | None:
    return getattr(error.__cause__, "sqlstate", None)


def is_outage(error: BaseException) -> bool:
    if state := _state(error):
        return state.startswith(_OUTAGES)
    return isinstance(error, OperationalError | InterfaceError)


def is_locked(error: BaseException) -> bool:
    """Whether this outage is only another writer that is in the way."""
    return isinstance(error, LockedError) or _state(error) == _LOCK_TIMEOUT
