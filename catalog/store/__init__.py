"""The one write path. Nothing else changes a serial, its derived rows or its history."""

from catalog.store.actors import Actor
from catalog.store.changes import Change, ImportRun, Outcome, Status
from catalog.store.clashes import inherited_clashes
from catalog.store.edits import delete, preview, restore, revert, save, save_all
from catalog.store.hook import Guard, Step, guard, set_guard
from catalog.store.lock import writing
from catalog.store.refusals import (
    ConflictError,
    NotAllowedError,
    NotFoundError,
    RefusedError,
    RulesBrokenError,
    StaleVersionError,
)
from catalog.store.writer import write

__all__ = [
    "Actor",
    "Change",
    "ConflictError",
    "Guard",
    "ImportRun",
    "NotAllowedError",
    "NotFoundError",
    "Outcome",
    "RefusedError",
    "RulesBrokenError",
    "StaleVersionError",
    "Status",
    "Step",
    "delete",
    "guard",
    "inherited_clashes",
    "preview",
    "restore",
    "revert",
    "save",
    "save_all",
    "set_guard",
    "write",
    "writing",
]
