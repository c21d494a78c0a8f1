"""One run of a source, from its checkpoint to the end of its list, and the schedule of runs."""

import logging
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import F, QuerySet
from django.utils import timezone, translation

from catalog import store
from catalog.accounts import encryption
from catalog.models import HarvestRun, HarvestSource
from catalog.record.messages import ExplainedError, Message, gettext_noop
from catalog.store.database import is_outage
from catalog.transfer import remote
from catalog.transfer.harvest import client, storing
from catalog.transfer.importing import LARGE_IMPORT, explaining_outage, renew_statistics
from catalog.transfer.uploads.reporting import storable

RUNS_KEPT = 100
REMARKS_KEPT = 200
_TOKEN_PURPOSE = "harvest token"
_UNREADABLE_TOKEN = gettext_noop(
    "The token cannot be read, because this register’s secret key has changed. Enter it again."
)
#: How often one run begins its list again because a token is refused.
MOST_RESTARTS = 3
_MOST_IDLE_PAGES = 100
_RETRY_FAILED = timedelta(hours=1)
_LONGEST_DELAY = timedelta(days=1)
_LOCK = """
    SELECT pg_try_advisory_xact_lock(hashtextextended('harvest ' || %s, 0)),
        set_config('idle_in_transaction_session_timeout', '0', true)
"""
_RESTARTED = gettext_noop("The list began again, because the source did not continue it. %(cause)s")
_CLOCK_BACK = gettext_noop("The source's clock went back. The next run asks for earlier changes too.")
_UNEXPECTED = gettext_noop(
    "An unexpected error (%(kind)s) stopped the job. The server's log has the details."
)
_log = logging.getLogger(__name__)


class AlreadyRunningError(ExplainedError):
    """Another process is harvesting this source."""


class _StoppedError(ExplainedError):
    """The checkpoint is no longer this run's."""


@contextmanager
def _alone(source_id: int) -> Iterator[None]:
    """The lock of an open transaction ends with a killed process, and holds behind a connection pooler."""
    with closing(connections.create_connection(DEFAULT_DB_ALIAS)) as holder:
        holder.set_autocommit(False)
        with holder.cursor() as cursor:
            cursor.execute(_LOCK, [str(source_id)])
            if not cursor.fetchone()[0]:
                raise AlreadyRunningError(gettext_noop("This source is being harvested already."))
        yield


def _in_each_language(message: Message) -> dict[str, str]:
    texts = {}
    for code, _name in settings.LANGUAGES:
        with translation.override(code):
            texts[code] = storable(message.render(translation.gettext))[:1000]
    return texts


def set_token(source: HarvestSource, token: str) -> None:
    source.token = token and encryption.encrypt(token, _TOKEN_PURPOSE)


def token_of(source: HarvestSource) -> str | None:
    """Empty if it has none. None if the register's secret key has changed."""
    return source.token and encryption.decrypt(source.token, _TOKEN_PURPOSE)


def totals(counts: Counter[str]) -> dict[str, int]:
    return {"read": counts.total(), **{name: counts[name] for name in storing.RESULTS}}


class Harvest:
    """``counts`` has what was stored, also after ``run`` has raised."""

    def __init__(
        self, source: HarvestSource, on_remark: Callable[[Message], object] = lambda _: None
    ) -> None:
        self.counts: Counter[str] = Counter()
        self._source, self._on_remark = source, on_remark
        self._remarks: list[dict[str, str]] = []
        self._report = HarvestRun.objects.none()

    def run(self) -> None:
        """Raises ``ExplainedError``. The next run goes on after the last page that was stored."""
        with explaining_outage(), _alone(self._source.pk):
            self._begin()
            try:
                self._follow()
            except _StoppedError as error:
                self._end(HarvestRun.State.INTERRUPTED, error.message)
                raise
            except Exception as error:
                if not is_outage(error):
                    self._fail(error)
                raise
            self._end(HarvestRun.State.DONE)
            self._schedule(timedelta(hours=self._source.hours or 0), last_success=timezone.now())
            if self.counts["created"] + self.counts["updated"] >= LARGE_IMPORT:
                renew_statistics()

    def _begin(self) -> None:
        self._source.refresh_from_db()
        runs = self._source.runs
        runs.filter(state=HarvestRun.State.RUNNING).update(state=HarvestRun.State.INTERRUPTED)
        self._report = runs.filter(pk=runs.create().pk)
        runs.exclude(pk__in=runs.order_by("-pk")[:RUNS_KEPT]).delete()

    def _end(self, state: str, error: Message | None = None) -> None:
        text = _in_each_language(error) if error else {}
        self._report.update(state=state, ended=timezone.now(), error=text, remarks=self._remarks)

    def _fail(self, error: Exception) -> None:
        unexpected = Message(_UNEXPECTED, {"kind": type(error).__name__})
        self._end(HarvestRun.State.FAILED, error.message if isinstance(error, ExplainedError) else unexpected)
        asked = timedelta(seconds=error.seconds if isinstance(error, client.BusyError) else 0)
        self._schedule(min(max(asked, _RETRY_FAILED), _LONGEST_DELAY))

    def _schedule(self, wait: timedelta, **values: Any) -> None:
        self._own_row().update(next_run=self._source.scheduled_after(wait), **values)

    def _own_row(self) -> QuerySet[HarvestSource]:
        return HarvestSource.objects.filter(pk=self._source.pk, step=self._source.step)

    def _checkpoint(self, **values: Any) -> None:
        values["step"] = self._source.step + 1
        if not self._own_row().update(**values):
            raise _StoppedError(gettext_noop("The source was changed, paused or restored during the run."))
        for name, value in values.items():
            setattr(self._source, name, value)

    def _remark(self, message: Message) -> None:
        self._on_remark(message)
        if len(self._remarks) < REMARKS_KEPT:
            self._remarks.append(_in_each_language(message))

    def _remark_on_item(self, identifier: str, message: Message) -> None:
        self._remark(Message("%(identifier)s: %(text)s", {"identifier": identifier, "text": message}))

    def _follow(self) -> None:
        """A list need not be in the order of datestamps, so one that breaks off is read again in full."""
        if (token := token_of(self._source)) is None:
            raise ExplainedError(_UNREADABLE_TOKEN)
        repository = client.Repository(self._source.url, token)
        restarts = 0
        while True:
            resumed, step = bool(self._source.resumption_token), self._source.step
            try:
                self._read_list(repository)
            except (client.ProtocolError, remote.StatusError) as error:
                # Some servers answer an old token with an HTTP error, and would do so for ever.
                refused = isinstance(error, client.ProtocolError) or error.status in (400, 404, 410)
                stale = resumed and self._source.step == step
                if not self._source.resumption_token or not (refused or stale):
                    raise
                self._checkpoint(resumption_token="", list_began=None)
                restarts += 1
                if restarts > MOST_RESTARTS:
                    raise
                self._remark(Message(_RESTARTED, {"cause": error.message}))
            else:
                # A list that an earlier run began may lack what has changed since.
                if not resumed:
                    return

    def _read_list(self, repository: client.Repository) -> None:
        source = self._source
        tokens: set[str] = set()
        pages: set[int] = set()
        idle = 0
        while True:
            if source.resumption_token:
                tokens.add(source.resumption_token)
                page = repository.next_page(source.resumption_token)
            else:
                page = repository.first_page(source.prefix, source.set_spec, source.since)
            self._store(page)
            if not page.resumption_token:
                return
            content = hash(tuple(item.identifier for item in page.items))
            idle = idle + 1 if content in pages else 0
            pages.add(content)
            if page.resumption_token in tokens or idle >= _MOST_IDLE_PAGES:
                self._checkpoint(resumption_token="", list_began=None)
                raise ExplainedError(gettext_noop("The source's list goes round in a loop."))

    def _next_since(self, began: datetime) -> datetime:
        source = self._source
        if source.since and source.last_success and began < source.since:
            self._remark(Message(_CLOCK_BACK))
            return began - (timezone.now() - source.last_success) - timedelta(days=1)
        return began

    def _store(self, page: client.Page) -> None:
        source = self._source
        incoming = [storing.read(item) for item in page.items]
        records = [one for one in incoming if not one.deleted]
        if records and all(one.is_foreign for one in records) and not source.items.exists():
            template = gettext_noop("With the prefix %(prefix)s, the source sends neither PPXML nor MARCXML.")
            raise ExplainedError(template, prefix=source.prefix)
        began = source.list_began or page.date
        with store.writing():
            counts = self.counts + storing.PageWriter(source, self._remark_on_item).write(incoming)
            self._report.update(counts=totals(counts), remarks=self._remarks)
            if page.resumption_token:
                self._checkpoint(resumption_token=page.resumption_token, list_began=began)
            else:
                self._checkpoint(resumption_token="", list_began=None, since=self._next_since(began))
        self.counts = counts


def change(sources: QuerySet[HarvestSource], **values: Any) -> None:
    """A run that is under way stops before it stores its next page."""
    sources.update(step=F("step") + 1, **values)


def start_afresh(sources: QuerySet[HarvestSource]) -> None:
    """The identifiers stay known, so that deletions still find their serials."""
    change(sources, since=None, list_began=None, resumption_token="")


def run_due() -> None:
    due = HarvestSource.objects.filter(next_run__lte=timezone.now())
    for source in due.order_by("next_run"):
        try:
            # An administrator may have paused it while the one before it ran.
            if due.filter(pk=source.pk).exists():
                with suppress(AlreadyRunningError, _StoppedError):
                    Harvest(source).run()
        except ExplainedError as error:
            _log.warning("Harvesting source %s failed: %r", source.pk, str(error))
        except Exception:
            _log.exception("Harvesting source %s failed", source.pk)
