"""Telling a database that is away from a fault in what was asked of it."""

from django.db import InterfaceError, OperationalError

#: SQLSTATEs that no record or request is to blame for: connection, read-only, resources, shutdown, I/O.
_OUTAGES = ("08", "25006", "53", "57", "58")


def is_outage(error: BaseException) -> bool:
    if state := getattr(error.__cause__, "sqlstate", None):
        return state.startswith(_OUTAGES)
    return isinstance(error, OperationalError | InterfaceError)
