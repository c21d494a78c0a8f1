"""Sending the letters that are due. The outbox is the queue, so a lost job loses no letter."""

import logging
from datetime import timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from issn.letters import smtp
from issn.models.letters import Letter

_logger = logging.getLogger(__name__)
_LONGEST_PAUSE = 60  # Minutes.


def _due() -> QuerySet[Letter]:
    """A worker holds a letter's row while it sends, and other workers pass it by."""
    waiting = Letter.objects.filter(state=Letter.State.WAITING, next_attempt__lte=timezone.now())
    return waiting.select_for_update(skip_locked=True).order_by("next_attempt", "pk")


def _note_failure(letter: Letter, error: Exception) -> None:
    pause = min(2 ** min(letter.attempts, 10), _LONGEST_PAUSE)
    letter.attempts += 1
    letter.next_attempt = timezone.now() + timedelta(minutes=pause)
    letter.last_error = str(error)
    if isinstance(error, smtp.RefusedError):
        letter.state = Letter.State.REFUSED


def _attempt(letter: Letter) -> None:
    try:
        smtp.send(letter)
    except smtp.ServerDownError as error:
        # Spares each of the other letters its own timeout.
        letters = list(_due().defer("body"))
        for waiting in letters:
            _note_failure(waiting, error)
        Letter.objects.bulk_update(letters, ["attempts", "next_attempt", "last_error"], batch_size=500)
        return
    except smtp.NotSentError as error:
        _note_failure(letter, error)
    except Exception as error:
        # One letter must not hold up those behind it.
        _logger.exception("Letter %s could not be sent.", letter.pk)
        _note_failure(letter, smtp.NotSentError(f"{type(error).__name__}: see the server's log."))
    else:
        letter.attempts += 1
        letter.state, letter.sent, letter.last_error = Letter.State.SENT, timezone.now(), ""
    letter.save()


def send_due() -> None:
    while smtp.configured():
        with transaction.atomic():
            letter = _due().first()
            if letter is None:
                return
            _attempt(letter)
