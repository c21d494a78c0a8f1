"""The one write path. Nothing else changes a serial, its derived rows or its history.

1. A page, the API, a command or a script makes a ``Change`` of a record. ``save`` calls ``write``.
2. ``writer.write`` takes the register's one write lock (``lock``) and opens a transaction.
3. The stored serial is found: an edit's by id (``pending``), an import's by number (``imports``).
4. ``drafts`` tidies the record, checks the field rules and derives its columns and index rows.
5. The ISSN centre's app (``hook``) puts numbers in the place of ``/n/``.
6. ``rights``, ``uniqueness`` and the hook check the change, and may refuse it.
7. ``tables`` writes the serials, derived rows and revisions, and the hook writes its ledger.
8. ``links`` says how linked serials change as a consequence of an edit. Those changes go through 3 to 7.

``__all__`` is the public interface, which docs/python.md describes and later releases keep.
"""

from catalog.store.changes import Change, ImportRun, Outcome, Status
from catalog.store.hook import WriteHook as WriteHook
from catalog.store.hook import set_hook as set_hook
from catalog.store.lock import writing
from catalog.store.pending import PendingChange as PendingChange
from catalog.store.pending import revived as revived
from catalog.store.refusals import (
    ConflictError,
    NotAllowedError,
    NotFoundError,
    RefusedError,
    RulesBrokenError,
    StaleVersionError,
)
from catalog.store.rights import Actor
from catalog.store.uniqueness import inherited_clashes as inherited_clashes
from catalog.store.writer import delete, preview, restore, revert, save, save_all, write
from catalog.store.writer import serials_of as serials_of
from catalog.store.writer import write_all as write_all

__all__ = [
    "Actor",
    "Change",
    "ConflictError",
    "ImportRun",
    "NotAllowedError",
    "NotFoundError",
    "Outcome",
    "RefusedError",
    "RulesBrokenError",
    "StaleVersionError",
    "Status",
    "delete",
    "preview",
    "restore",
    "revert",
    "save",
    "save_all",
    "write",
    "writing",
]
