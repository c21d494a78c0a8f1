"""Loading files into the register: cut up here, prepared by workers, stored in batches."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from functools import partial
from types import TracebackType
from typing import BinaryIO, Self

from django.apps import apps
from django.db import Error

from catalog import store
from catalog.models import sql
from catalog.record.messages import ExplainedError, Message, gettext_noop
from catalog.record.rules import RULES
from catalog.store.database import is_outage
from catalog.store.first_load import FirstLoad
from catalog.transfer.batches import Broken, Prepared, Ready, Skipped, prepare, read_batches
from catalog.transfer.dry_run import DryRun
from catalog.transfer.options import Options
from catalog.transfer.report import Failure, Origin, Report, first_line, unexpected
from catalog.transfer.workers import Workers, useful_count

#: After this many changes the planner's statistics are renewed at once, instead of by autovacuum.
LARGE_IMPORT = 1_000


class DatabaseLostError(ExplainedError):
    """The import cannot go on. The batches before this one are stored."""


@contextmanager
def explaining_outage() -> Iterator[None]:
    try:
        yield
    except Error as error:
        raise DatabaseLostError(
            gettext_noop("The database is not available (%(cause)s). It is safe to repeat the import."),
            cause=first_line(error),
        ) from error


def renew_statistics() -> None:
    tables = [model._meta.db_table for model in apps.get_app_config("catalog").get_models()]
    sql.execute(f"ANALYZE {', '.join(tables)}")
    # Until then, every search by words would read through the index's newest entries.
    sql.execute("SELECT gin_clean_pending_list(to_regclass('serial_words'))")


class Importer:
    """One import of any number of files: ``with Importer(...) as importer: importer.load(...)``.

    ``on_failure`` gets each failed record in the file's order, and ``on_progress`` the report after
    each batch. Either may raise to stop the import. ``on_notice`` gets remarks about a file, and
    ``on_record_notice`` those about a record. ``on_change`` gets each created or updated record.
    ``workers=0`` keeps all work in this process.
    """

    def __init__(
        self,
        actor: store.Actor,
        options: Options,
        *,
        on_failure: Callable[[Failure], object],
        on_progress: Callable[[Report], object] = lambda _report: None,
        on_notice: Callable[[str, Message], object] = lambda _file, _notice: None,
        on_record_notice: Callable[[str, Message, Origin], object] = lambda _file, _notice, _origin: None,
        on_change: Callable[[Ready, store.Outcome], object] = lambda _ready, _outcome: None,
        workers: int | None = None,
        run: store.ImportRun | None = None,
    ) -> None:
        self.report = Report()
        self._actor, self._options = actor, options
        self._on_failure, self._on_progress, self._on_notice = on_failure, on_progress, on_notice
        self._on_record_notice, self._on_change = on_record_notice, on_change
        self._run = run or store.ImportRun(overwrite=options.overwrite)
        self._workers = Workers(useful_count() if workers is None else workers)
        self._dry_run: DryRun | None = None
        self._first_load = FirstLoad()

    def __enter__(self) -> Self:
        if self._options.dry_run:
            with explaining_outage():
                self._dry_run = DryRun(self._actor, self._run)
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _trace: TracebackType | None) -> None:
        with closing(self._workers):
            if self._dry_run:
                self._dry_run.close()
        with explaining_outage():
            self._first_load.end(error)
        changed = 0 if self._options.dry_run else self.report.created + self.report.updated
        if error is None and changed >= LARGE_IMPORT:
            with explaining_outage():
                renew_statistics()

    def load(self, name: str, stream: BinaryIO) -> None:
        """Raises ``UnreadableFileError`` for a file that is refused whole, and ``DatabaseLostError``."""
        work = partial(prepare, options=self._options)
        raw = read_batches(
            stream, self._options.format_name, partial(self._on_notice, name), self._options.columns
        )
        for batch in self._workers.map(work, raw):
            self._store_batch(name, batch)
            self._on_progress(self.report)
            if not self._dry_run and self.report.created >= LARGE_IMPORT:
                with explaining_outage():
                    self._first_load.begin()

    def _store_batch(self, name: str, batch: Sequence[Prepared]) -> None:
        with explaining_outage():
            results = iter(self.write([one.change for one in batch if isinstance(one, Ready)]))
        for one in batch:
            if isinstance(one, Skipped):
                self.report.skipped += 1
                self.report.untyped += one.untyped
            elif isinstance(one, Broken):
                self._fail(name, one.origin, one.cause)
            elif isinstance(result := next(results), Message):
                self._fail(name, one.origin, result)
            elif result.refusal:
                conflict = isinstance(result.refusal, store.ConflictError) and not self._options.overwrite
                self._fail(name, one.origin, result.refusal.message, conflict=conflict)
            else:
                self._count(one, result)
                for notice in result.notices:
                    self._on_record_notice(name, notice, one.origin)

    def write(self, changes: Sequence[store.Change]) -> Sequence[store.Outcome | Message]:
        """A batch that raises is halved until the record at fault stands alone."""
        if not changes:
            return []
        for change in changes:
            change.run, change.note = self._run, self._options.note
        try:
            if self._dry_run:
                return self._dry_run.write(changes)
            return store.write(self._actor, changes)
        except Exception as error:
            if is_outage(error):
                raise
            if len(changes) == 1:
                return [unexpected(error)]
        half = len(changes) // 2
        return [*self.write(changes[:half]), *self.write(changes[half:])]

    def _count(self, ready: Ready, outcome: store.Outcome) -> None:
        report = self.report
        report.holdings += ready.holdings
        if outcome.status is store.Status.UNCHANGED:
            report.unchanged += 1
            return
        if outcome.status is store.Status.CREATED:
            report.created += 1
        else:
            report.updated += 1
        self._on_change(ready, outcome)
        if outcome.findings:
            filed = {(finding.rule, finding.field, finding.subject) for finding in outcome.findings}
            report.findings.update(rule for rule, _, _ in filed if RULES[rule].reviewed)

    def _fail(self, name: str, origin: Origin, cause: Message, *, conflict: bool = False) -> None:
        self.report.failed += 1
        self._on_failure(Failure(name, origin, cause, conflict))
