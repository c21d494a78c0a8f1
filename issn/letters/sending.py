"""Sending the letters that are due. The outbox is the queue, so a lost job loses no letter.

A server may take minutes over one letter. So no transaction stays open meanwhile: the worker holds the
letter by a lease, which it renews, and sends the next letters beside it.
"""

import logging
import time
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from datetime import timedelta

from django.db import Error, connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from catalog import mail
from catalog.models.appearance import centre_name
from catalog.store.database import is_outage
from issn.models.letters import Letter

_logger = logging.getLogger(__name__)
_MAX_BACKOFF = 60  # Minutes.
_LEASE = timedelta(minutes=2)
#: Seconds that a letter has the server to itself, before the next one starts beside it.
HEAD_START = 2.0
_MAX_PARALLEL = 20

#: Each running attempt, with the id of its letter.
_InFlight = dict[Future[mail.NotSentError | None], int]


def _due() -> QuerySet[Letter]:
    """Letters that have failed less often come first, so that those that time out cannot crowd them out."""
    now = timezone.now()
    waiting = Letter.objects.filter(state=Letter.State.WAITING, next_attempt__lte=now)
    free = waiting.exclude(held_until__gt=now).select_for_update(skip_locked=True)
    return free.order_by("attempts", "next_attempt", "pk")


def _renew_lease(letter_ids: list[int]) -> None:
    Letter.objects.filter(pk__in=letter_ids).update(held_until=timezone.now() + _LEASE)


@transaction.atomic
def _take_next() -> Letter | None:
    if letter := _due().first():
        _renew_lease([letter.pk])
    return letter


def _send(letter: Letter, sender_name: str) -> mail.NotSentError | None:
    """Runs in a thread that has no database connection."""
    try:
        mail.send(
            mail.Mail(
                sender_name,
                letter.recipient,
                letter.subject,
                letter.body,
                letter.language,
                letter.created,
                letter.message_id,
            )
        )
    except mail.NotSentError as error:
        return error
    except Exception as error:
        _logger.exception("Letter %s could not be sent.", letter.pk)
        return mail.NotSentError(f"{type(error).__name__}: see the server's log.")
    return None


def _record_success(letter_id: int) -> None:
    Letter.objects.filter(pk=letter_id).update(
        state=Letter.State.SENT,
        sent=timezone.now(),
        attempts=F("attempts") + 1,
        last_error="",
        needs_operator=False,
        held_until=None,
    )


@transaction.atomic
def _record_failure(letter_id: int, error: mail.NotSentError) -> None:
    # It may have been erased meanwhile.
    failed = Letter.objects.filter(pk=letter_id, state=Letter.State.WAITING).select_for_update()
    letters = list(failed.defer("body"))
    if isinstance(error, mail.ServerDownError):
        # Spares each of the other letters the same attempt.
        letters += _due().exclude(pk=letter_id).defer("body")
    for letter in letters:
        pause = min(2 ** min(letter.attempts, 10), _MAX_BACKOFF)
        letter.attempts += 1
        letter.next_attempt, letter.held_until = timezone.now() + timedelta(minutes=pause), None
        letter.last_error, letter.needs_operator = str(error), isinstance(error, mail.SetUpError)
        if isinstance(error, mail.RefusedError):
            letter.state = Letter.State.REFUSED
    changed = ["attempts", "next_attempt", "held_until", "last_error", "needs_operator", "state"]
    Letter.objects.bulk_update(letters, changed, batch_size=500)


def _advance(pool: ThreadPoolExecutor, in_flight: _InFlight) -> bool:
    """Starts the next letter and records those that have ended. False if there was nothing to do."""
    sender_name = centre_name()  # First, so that a failure leaves no letter leased and unsent.
    if len(in_flight) < _MAX_PARALLEL and (letter := _take_next()):
        in_flight[pool.submit(_send, letter, sender_name)] = letter.pk
    if not in_flight:
        return False
    for attempt in wait(in_flight, HEAD_START, FIRST_COMPLETED).done:
        if error := attempt.result():
            _record_failure(in_flight[attempt], error)
        else:
            _record_success(in_flight[attempt])
        del in_flight[attempt]
    _renew_lease(list(in_flight.values()))
    return True


def send_due() -> None:
    """Returns when no letter is due or under way."""
    in_flight: _InFlight = {}
    last_success = time.monotonic()
    with ThreadPoolExecutor(_MAX_PARALLEL, "letter") as pool:
        while mail.configured():
            try:
                if not _advance(pool, in_flight):
                    return
                last_success = time.monotonic()
            except Error as error:
                # A letter whose outcome is not recorded goes out again, so wait while its lease lasts.
                expired = time.monotonic() - last_success > _LEASE.total_seconds()
                if expired or not in_flight or not is_outage(error):
                    raise
                connection.close()
                time.sleep(HEAD_START)
