"""Putting letters into the outbox, and what staff can do with them there."""

import logging
from collections.abc import Mapping
from typing import Any

from django.db import transaction
from django.db.models import Case, F, QuerySet, TextField, Value, When
from django.utils import timezone

from catalog import store
from catalog.models import AuthorisedIssn, Serial
from catalog.record import description
from catalog.record.messages import gettext_noop
from issn import tasks
from issn.letters import wording
from issn.models.letters import Letter

_logger = logging.getLogger(__name__)


class LetterClosedError(store.ConflictError):
    """The letter's state does not allow this."""


def queue(
    kind: str, *, recipient: str, language: str, reference: str, context: Mapping[str, Any]
) -> Letter | None:
    """Write a letter, which goes out once the caller's transaction commits.

    ``context`` may have the texts ``publisher``, ``contact``, ``status_url``, ``expires`` and ``message``,
    and the lists ``titles``, ``issns`` and ``left_out``.
    A failure is logged and gives None: it must not undo the decision that the letter reports.
    """
    kind = Letter.Kind(kind).value
    language = language[:2] if language[:2] in Letter.Language.values else Letter.Language.ENGLISH.value
    try:
        with transaction.atomic():
            text = wording.current(kind, language).filled(wording.values(language, context))
            letter = Letter.objects.create(
                kind=kind,
                language=language,
                reference=reference,
                recipient=wording.one_line(recipient),
                subject=text.subject,
                body=text.body,
            )
            tasks.send_letters.defer()
    except Exception:
        _logger.exception("The letter “%s” for %s could not be written.", kind, reference)
        return None
    return letter


def _erase(letters: QuerySet[Letter]) -> int:
    stopped = When(state__in=Letter.UNSENT, then=Value(Letter.State.STOPPED.value))
    state = Case(stopped, default=F("state"), output_field=TextField())
    # A mail server's answer often repeats the address.
    return letters.update(recipient="", subject="", body="", last_error="", erased=True, state=state)


def erase(reference: str) -> int:
    """Remove address and text from these letters, and stop those that are unsent."""
    return _erase(Letter.objects.filter(reference=reference))


def erase_letter(letter_id: int) -> None:
    _erase(Letter.objects.filter(pk=letter_id))


def _locked(letter_id: int) -> Letter:
    letter = Letter.objects.select_for_update().get(pk=letter_id)
    if letter.erased:
        raise LetterClosedError(gettext_noop("This letter was erased."))
    if letter.held_until and letter.held_until > timezone.now():
        raise LetterClosedError(
            gettext_noop("This letter is being sent just now. Look again in a few minutes.")
        )
    return letter


@transaction.atomic
def send_again(letter_id: int, recipient: str = "", *, copy: bool = False) -> Letter:
    """Try an unsent letter now. A sent one stays on record, and goes out again only as a ``copy``."""
    letter = _locked(letter_id)
    if not letter.unsent:
        if not copy:
            raise LetterClosedError(gettext_noop("This letter has already been sent."))
        kept = ("kind", "language", "reference", "recipient", "subject", "body")
        letter = Letter(**{name: getattr(letter, name) for name in kept})
    letter.recipient = recipient or letter.recipient
    letter.state, letter.next_attempt, letter.last_error = Letter.State.WAITING, timezone.now(), ""
    letter.save()
    tasks.send_letters.defer()
    return letter


@transaction.atomic
def mark_sent(letter_id: int, by: str) -> Letter:
    letter = _locked(letter_id)
    if not letter.unsent:
        raise LetterClosedError(gettext_noop("This letter has already been sent."))
    letter.state, letter.sent, letter.sent_by, letter.last_error = Letter.State.SENT, timezone.now(), by, ""
    letter.save()
    return letter


def trouble() -> str:
    """What the operator has to mend before waiting letters can go out, in the mail server's words."""
    held_up = Letter.objects.filter(state=Letter.State.WAITING, needs_operator=True).exclude(last_error="")
    return held_up.order_by("-pk").values_list("last_error", flat=True).first() or ""


def in_state(state: str | None) -> QuerySet[Letter]:
    """All letters if no state is given. ``unsent`` is waiting or refused."""
    letters = Letter.objects.all()
    return letters.filter(state__in=Letter.UNSENT if state == "unsent" else [state]) if state else letters


def queue_assigned(
    entry: AuthorisedIssn, *, recipient: str, language: str, contact: str = ""
) -> Letter | None:
    return queue_all_assigned(
        {entry.issn: entry.serial}, recipient=recipient, language=language, contact=contact
    )


def queue_all_assigned(
    numbered: Mapping[str, Serial], *, recipient: str, language: str, contact: str = ""
) -> Letter | None:
    """One letter for all these ISSNs, filed under the first."""
    publishers = dict.fromkeys(description.publisher(serial.record) for serial in numbered.values())
    context = {
        "contact": contact,
        "publisher": ", ".join(filter(None, publishers)),
        "titles": list(dict.fromkeys(serial.full_title for serial in numbered.values())),
        "issns": list(numbered),
    }
    reference = f"issn:{next(iter(numbered))}"
    return queue("assigned", recipient=recipient, language=language, reference=reference, context=context)
