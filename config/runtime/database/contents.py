"""Upgrading what an older register holds, after its tables are migrated, and showing how far that is."""

import logging
import time
from contextlib import closing

from catalog.management.progress import terminal_progress
from catalog.models import Serial
from catalog.review import scan
from catalog.store import upgrading
from catalog.transfer.importing import renew_statistics
from catalog.transfer.workers import Workers, rare_garbage_collection, useful_count
from issn.delivery import due
from issn.numbers import ledger
from issn.publishers.applicants import complete_publishers

logger = logging.getLogger(__name__)

_SECONDS_BETWEEN_LINES = 10


def _finish() -> None:
    renew_statistics()
    ledger.enter_missing()
    complete_publishers()
    due.rebuild()
    scan.run(everything=True)


def upgrade() -> None:
    if not upgrading.is_due():
        return
    if not Serial.objects.exists():
        upgrading.run(map, lambda _count: None, lambda: None)
        return
    done, total = upgrading.progress()
    logger.warning("Upgrading %s serials for this release. It is safe to interrupt.", f"{total - done:,}")
    bar = terminal_progress("{task.completed:,} of {task.total:,}")
    task = bar.add_task("Upgrading", total=total, completed=done)
    said = time.monotonic()

    def show(count: int) -> None:
        nonlocal done, said
        done += count
        bar.update(task, completed=done)
        if bar.disable and time.monotonic() - said > _SECONDS_BETWEEN_LINES:
            said = time.monotonic()
            logger.warning("Upgraded %s of %s serials.", f"{done:,}", f"{total:,}")

    with closing(Workers(useful_count())) as workers, rare_garbage_collection():
        bar.start()
        try:
            changed = upgrading.run(workers.map, show, _finish)
        finally:
            if not bar.disable:
                bar.stop()
    logger.warning("The register is up to date. Records that this process changed: %s.", f"{changed:,}")
