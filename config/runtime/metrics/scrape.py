"""/metrics: who may read it, and the figures that come from the database."""

import hashlib
import logging
import math
import time
from collections.abc import Iterator
from contextlib import nullcontext, suppress
from datetime import datetime
from pathlib import Path
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import Error, transaction
from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from prometheus_client import Metric
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.exposition import choose_encoder

from catalog.accounts import tokens
from catalog.models import HarvestSource, sql
from catalog.store.database import is_outage
from catalog.transfer.report import first_line
from catalog.web.access import any_secret
from catalog.web.limits import TICKET
from config.runtime.backup import runs
from config.runtime.metrics.counting import publisher
from issn.letters import outbox
from issn.models.ledger import Block
from issn.models.letters import Letter
from issn.numbers import blocks

_ADMINISTERING = ("auth", "change_user", "user")
#: While the database cannot be asked, a token passes that was accepted at most so long ago.
GRACE_SECONDS = 15 * 60

_logger = logging.getLogger(__name__)

_SESSIONS = """
    SELECT count(*), current_setting('max_connections')::int FROM pg_stat_activity
    WHERE datid IS NOT NULL AND usesysid IS NOT NULL
"""
_JOBS = """
    SELECT count(*) FILTER (WHERE status = 'todo' AND coalesce(scheduled_at <= statement_timestamp(), true)),
           count(*) FILTER (WHERE status = 'failed'),
           (SELECT count(*) FROM procrastinate_workers WHERE last_heartbeat > now() - interval '1 minute')
    FROM procrastinate_jobs
"""


def _gauge(name: str, description: str, value: float) -> Metric:
    return GaugeMetricFamily(f"keytitle_{name}", description, value)


def _age(moment: datetime | None) -> float:
    """Infinite for never, so that any rule about "older than" holds."""
    return max(0, (timezone.now() - moment).total_seconds()) if moment else math.inf


def _harvests() -> Iterator[Metric]:
    labels = ["source", "host"]
    age = GaugeMetricFamily(
        "keytitle_harvest_age_seconds", "Time since a scheduled source's last good run.", labels=labels
    )
    interval = GaugeMetricFamily(
        "keytitle_harvest_interval_seconds", "Time between a scheduled source's runs.", labels=labels
    )
    for source in HarvestSource.objects.filter(paused=False).order_by("pk"):
        if source.hours:
            values = [str(source.pk), _host(source.url)]
            age.add_metric(values, _age(source.last_success))
            interval.add_metric(values, source.hours * 3600)
    yield from (age, interval)


def _host(url: str) -> str:
    """The rest of an address may hold a password or a key."""
    with suppress(ValueError):
        return urlsplit(url).hostname or ""
    return ""


def _database_figures() -> Iterator[Metric]:
    """None of them reads the serials."""
    [(sessions, most_sessions)] = sql.rows(_SESSIONS)
    yield _gauge("database_connections", "Connections to PostgreSQL, of all programs.", sessions)
    yield _gauge("database_connections_limit", "PostgreSQL's max_connections.", most_sessions)

    [(waiting, failed, workers)] = sql.rows(_JOBS)
    yield _gauge("jobs_waiting", "Jobs that are due and have not begun.", waiting)
    yield _gauge("jobs_failed", "Jobs that have failed for good.", failed)
    yield _gauge("job_workers", "Job workers that were alive in the last minute.", workers)

    letters = {state: outbox.in_state(state).count() for state in Letter.UNSENT}
    yield _gauge("letters_waiting", "Letters that wait to be sent.", letters[Letter.State.WAITING])
    yield _gauge("letters_refused", "Letters that the mail server refused.", letters[Letter.State.REFUSED])

    # Counting the numbers of used-up blocks would take ever longer, and add nothing.
    stock = blocks.Stock(list(blocks.with_use().filter(searched_to__lte=F("last"))))
    yield _gauge("issns_free", "Numbers left to assign.", stock.free)
    yield _gauge("issns_low_stock", "The setting KEYTITLE_LOW_STOCK.", settings.KEYTITLE_LOW_STOCK)
    yield _gauge("issn_blocks", "Registered blocks of numbers.", Block.objects.count())

    yield _gauge("backup_age_seconds", "Time since the last good backup.", _age(runs.last_success()))
    yield from _harvests()


def _ask_database() -> list[Metric]:
    with transaction.atomic():
        sql.execute("SET LOCAL statement_timeout = '3s'")  # A restore or a migration may lock the tables.
        return list(_database_figures())


class _RecentToken:
    """An empty file that tells all web processes when a token was last accepted."""

    def __init__(self, secret: str) -> None:
        self._name = f"{hashlib.sha256(secret.encode(errors='replace')).hexdigest()}.token"

    def _path(self) -> Path:
        if publisher.folder is None:
            raise FileNotFoundError
        return publisher.folder / self._name

    def note(self) -> None:
        with suppress(OSError):
            self._path().touch(0o600)

    def forget(self) -> None:
        with suppress(OSError):
            self._path().unlink()

    def is_recent(self) -> bool:
        with suppress(OSError):
            return 0 <= time.time() - self._path().stat().st_mtime < GRACE_SECONDS
        return False


class _Scrape:
    def __init__(self, found: list[Metric]) -> None:
        self._found = found

    def collect(self) -> list[Metric]:
        return self._found


def _refusal(status: int) -> HttpResponse:
    text = "The metrics need an administrator's API token. Send it as a Bearer token.\n"
    headers = {"WWW-Authenticate": 'Bearer realm="Keytitle"'} if status == 401 else {}
    return HttpResponse(text, "text/plain; charset=utf-8", status, headers=headers)


@login_not_required
@require_safe
@never_cache
def metrics(request: HttpRequest) -> HttpResponse:
    if not (secret := any_secret(request.META)):
        return _refusal(401)
    token, verdict, figures = _RecentToken(secret), None, []
    try:
        if not (verdict := tokens.permits(secret, _ADMINISTERING)):
            token.forget()
            return _refusal(401 if verdict is None else 403)
        figures = _ask_database()
    except Error as error:
        if not (is_outage(error) and (verdict or token.is_recent())):
            raise
        _logger.error("The database is not available for %s: %s", request.path, first_line(error))
    # Without its connection, which would count as one in use.
    with ticket.paused() if (ticket := request.META.get(TICKET)) else nullcontext():
        counts = publisher.collect()
    if verdict:
        token.note()
    up = _gauge("database_up", "Whether the database answered this scrape.", bool(figures))
    encode, content_type = choose_encoder(request.headers.get("Accept", ""))
    return HttpResponse(encode(_Scrape([up, *figures, *counts])), content_type)
