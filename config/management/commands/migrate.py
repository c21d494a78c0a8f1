"""Django's command, locked and all or nothing. It overrides Django's because this app comes first."""

from typing import Any

from django.core.management.commands import migrate
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder

from catalog import store
from config.runtime.database import contents
from config.runtime.database.session import setup_lock

_JOB_QUEUE = "procrastinate"


class Command(migrate.Command):
    """Applies all of the register's migrations or none: a failed upgrade leaves it to the release before."""

    needs_migrations = False

    def creates_register(self, options: dict[str, Any]) -> bool:
        return not (options["plan"] or options["check_unapplied"])

    def handle(self, *args: Any, **options: Any) -> None:
        with setup_lock():
            MigrationRecorder(connection).ensure_schema()
        applies = self.creates_register(options) and not (options["fake"] or options["prune"])
        if applies and options["app_label"] in (None, _JOB_QUEUE) and not options["migration_name"]:
            _migrate_job_queue()
        # A writer of the release before finishes first, or finds the new migrations when its turn comes.
        with setup_lock(), store.writing():
            super().handle(*args, **options)
        # Only when it is typed: whatever else calls this command decides for itself.
        if applies and not options["app_label"] and self._called_from_command_line:  # type: ignore[attr-defined]
            contents.upgrade()

    def migration_progress_callback(self, action: str, migration: Any = None, fake: bool = False) -> None:
        if action in ("apply_success", "unapply_success"):
            # The next migration cannot alter a table whose references are still to be checked.
            connection.check_constraints()
        super().migration_progress_callback(action, migration, fake)


def _migrate_job_queue() -> None:
    """A transaction for each step, because they add values to enums, which must be committed before use."""
    executor = MigrationExecutor(connection)
    for migration, _ in executor.migration_plan(executor.loader.graph.leaf_nodes(_JOB_QUEUE)):
        key = (migration.app_label, migration.name)
        with setup_lock():
            if key not in executor.recorder.applied_migrations():  # Another process may have been quicker.
                executor.apply_migration(executor.loader.project_state(key, at_end=False), migration)
