"""A large import into a nearly empty register, which builds the indexes for searching once, at its end.

That takes less time than keeping them up record by record, and the time does not grow with the register.
Searches are right without them, only slower. No state is stored: the models say which indexes belong
there, and a lock that ends with the import's connection says that their absence is meant.
"""

import logging
from collections.abc import Iterator
from contextlib import suppress

from django.db import Error, OperationalError, ProgrammingError, connection, models

from catalog.models import AuthorisedIssn, Link, Serial, TitleKey, sql
from catalog.store.database import is_locked, is_outage, is_pooled
from catalog.store.lock import writing

logger = logging.getLogger(__name__)

#: A register with more serials than this is taken to be in use, and keeps its indexes.
NEARLY_EMPTY = 5_000

#: Neither an import nor the ISSN look-up reads these, and none of them enforces anything.
_POSTPONED: dict[str, type[models.Model]] = {
    "serial_filing_title": Serial,
    "serial_first_year": Serial,
    "link_zdb_id": Link,
    "link_address": Link,
    "link_issn": Link,
    "title_key": TitleKey,
    "title_key_reversed": TitleKey,
    "title_abbreviation": TitleKey,
    "authorised_filing_title": AuthorisedIssn,
    "serial_words": Serial,
}
_LOADING_LOCK = int.from_bytes(b"1st load")
_MISSING = "SELECT name FROM unnest(%s::text[]) name WHERE to_regclass(name) IS NULL"
# Readers queue behind a statement that waits to drop an index, so it gives up soon.
_DROP = f"SET LOCAL lock_timeout = '100ms'; DROP INDEX IF EXISTS {', '.join(_POSTPONED)}"
_MOST_ATTEMPTS = 5


def _missing() -> list[str]:
    return sql.column(_MISSING, [list(_POSTPONED)])


def _is_loading() -> bool:
    """Whether another connection is at a first load. If not, none can begin before this transaction ends."""
    return not sql.value("SELECT pg_try_advisory_xact_lock_shared(%s)", [_LOADING_LOCK])


def _abandoned() -> list[str]:
    missing = _missing()
    return [] if not missing or _is_loading() else missing


def faults() -> Iterator[str]:
    for name in _abandoned():
        yield f"The index {name} is missing, so searches are slow."


def _build(name: str) -> None:
    """Readers go on meanwhile. Writers would wait for the table anyway, and the write lock tells them why."""
    model = _POSTPONED[name]
    [index] = (index for index in model._meta.indexes if index.name == name)
    with writing():
        if name in _abandoned():
            with connection.schema_editor(atomic=False) as editor:
                editor.add_index(model, index)


def build_missing_indexes() -> None:
    """Those that a first load left behind when it was stopped."""
    if missing := _abandoned():
        logger.warning("Building the indexes that an import left unfinished. It is safe to interrupt.")
    try:
        for name in missing:
            _build(name)
    except Error as error:
        # A full disk, for example. The register works without them, so it must not stay shut.
        logger.error("The indexes cannot be built now: %s", error)


class FirstLoad:
    """One import's part in this. Of two at once, one drops and builds the indexes for both."""

    def __init__(self) -> None:
        self._attempts_left = _MOST_ATTEMPTS
        self._has_lock = False

    def begin(self) -> None:
        """Call it between batches, once the import has proved large. It may decide to do nothing."""
        if not self._attempts_left:
            return
        attempts_left, self._attempts_left = self._attempts_left - 1, 0
        # A transaction would keep readers out until its end, and a pooler would pass our lock on.
        if connection.in_atomic_block or Serial.objects.order_by("id")[NEARLY_EMPTY:].exists():
            return
        if is_pooled(connection.connection):
            return
        self._has_lock = self._has_lock or sql.value("SELECT pg_try_advisory_lock(%s)", [_LOADING_LOCK])
        if not self._has_lock:
            return
        try:
            # An account that does not own the tables may not drop their indexes.
            with suppress(ProgrammingError), writing():
                sql.execute(_DROP)
        except OperationalError as error:
            if not is_locked(error):
                raise
            self._attempts_left = attempts_left

    def end(self, error: BaseException | None) -> None:
        """After Ctrl-C or an outage, the indexes are left to the next command or to the worker."""
        if not self._has_lock:
            return
        self._has_lock = False
        wanted = error is None or (isinstance(error, Exception) and not is_outage(error.__cause__ or error))
        try:
            try:
                for name in _missing() if wanted else ():
                    _build(name)
            finally:
                self._unlock()
        except Error:
            if error is None:  # Otherwise that is the one to report.
                raise

    def _unlock(self) -> None:
        try:
            sql.execute("SELECT pg_advisory_unlock(%s)", [_LOADING_LOCK])
        except Error:
            connection.close()
