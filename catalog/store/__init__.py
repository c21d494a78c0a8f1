"""The one write path. Nothing else changes a serial, its derived rows or its history.

``__all__`` is the public interface, which docs/python.md describes and later releases keep. The other names
serve Keytitle's own apps, and may change.
"""

from catalog.store.actors import Actor
from catalog.store.changes import Change, ImportRun, Outcome, Status
from catalog.store.clashes import inherited_clashes as inherited_clashes
from catalog.store.edits import delete, preview, restore, revert, save, save_all
from catalog.store.hook import Guard as Guard
from catalog.store.hook import guard as guard
from catalog.store.hook import set_guard as set_guard
from catalog.store.lock import writing
from catalog.store.refusals import (
    ConflictError,
    NotAllowedError,
    NotFoundError,
    RefusedError,
    RulesBrokenError,
    StaleVersionError,
)
from catalog.store.steps import Step as Step
from catalog.store.writer import write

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
