"""Reminding publishers of the copies that their provisional ISSNs are overdue for."""

import logging
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from django.conf import settings
from django.db import connection, transaction
from django.db.models import Count, Max, QuerySet
from django.urls import reverse
from django.utils import timezone

from catalog.models import AuthorisedIssn
from issn import publishers
from issn.delivery import work_lists
from issn.evidence import files
from issn.letters import outbox
from issn.models.applications import Application, GrantedIssn, new_token
from issn.models.evidence import Reminder

#: Between two letters about one ISSN, and between two letters to one applicant or publisher.
INTERVAL = timedelta(days=30)
MOST_FOR_ONE_ISSN = 3
MOST_AT_ONCE = 100
LINK_LASTS = timedelta(days=90)

_logger = logging.getLogger(__name__)


class History(NamedTuple):
    times: int = 0
    last: datetime | None = None


@dataclass
class DueLetter:
    reference: str
    email: str
    contact: str
    publisher: str
    language: str
    #: An applicant's own page. Anyone else gets a link that only uploads.
    status_path: str = ""
    origin: str = ""
    entries: list[AuthorisedIssn] = field(default_factory=list)

    @property
    def issns(self) -> list[str]:
        return list(dict.fromkeys(entry.issn for entry in self.entries))


def history(issns: Collection[str]) -> dict[str, History]:
    rows = Reminder.objects.filter(issn__in=issns).values_list("issn").annotate(Count("id"), Max("at"))
    return {issn: History(times, last) for issn, times, last in rows}


def with_progress(entries: Iterable[Any]) -> list[Any]:
    """Gives each entry of a work list its ``copies`` and its ``reminded``."""
    rows = list(entries)
    copies, earlier = files.copies(row.serial_id for row in rows), history([row.issn for row in rows])
    for row in rows:
        row.copies, row.reminded = copies.get(row.serial_id, []), earlier.get(row.issn, History())
    return rows


def _letter_for(entry: AuthorisedIssn, application: Application | None) -> DueLetter | None:
    """None if there is no address, as after an erasure."""
    publisher = publishers.publisher_of(entry.serial)
    applied = application.known_publisher if application else None
    changed_hands = publisher and applied and applied.survivor != publisher.survivor
    if application and not changed_hands:
        if not application.email:
            return None
        return DueLetter(
            application.reference,
            application.email,
            application.contact,
            application.publisher,
            application.language,
            application.status_path,
            application.origin,
        )
    if publisher and (contact := publishers.recipient(publisher)):
        return DueLetter(publisher.reference, contact.email, contact.name, publisher.name, publisher.language)
    return None


def due() -> list[DueLetter]:
    """One letter for each application or publisher. The longest overdue comes first."""
    overdue = work_lists.overdue().defer("serial__words")
    entries = list(overdue.order_by("since", "issn"))  # type: ignore[misc]
    numbers, recently = [entry.issn for entry in entries], timezone.now() - INTERVAL
    copies, earlier = files.copies(entry.serial_id for entry in entries), history(numbers)
    granted = GrantedIssn.objects.filter(issn__in=numbers).select_related(
        "publication__application__known_publisher"
    )
    applications = {one.issn: one.publication.application for one in granted}
    just_reminded = set(Reminder.objects.filter(at__gt=recently).values_list("reference", flat=True))
    letters: dict[str, DueLetter] = {}
    for entry in entries:
        past = earlier.get(entry.issn, History())
        if (
            entry.serial_id in copies
            or past.times >= MOST_FOR_ONE_ISSN
            or (past.last and past.last > recently)
        ):
            continue
        letter = _letter_for(entry, applications.get(entry.issn))
        if letter and letter.reference not in just_reminded:
            letters.setdefault(letter.reference, letter).entries.append(entry)
    return list(letters.values())


def _write(letter: DueLetter, origin: str) -> bool:
    if not (origin := settings.KEYTITLE_URL or letter.origin or origin):
        _logger.warning("No reminder goes to %s, because its link needs KEYTITLE_URL.", letter.reference)
        return False
    token, numbers = new_token(), letter.issns
    context = {
        "contact": letter.contact,
        "publisher": letter.publisher,
        "titles": [entry.serial.full_title for entry in letter.entries],
        "issns": numbers,
        "status_url": origin + (letter.status_path or reverse("send-copy", args=[token])),
    }
    if not outbox.queue(
        "copy_reminder",
        recipient=letter.email,
        language=letter.language,
        reference=letter.reference,
        context=context,
    ):
        return False
    Reminder.objects.bulk_create(
        Reminder(issn=issn, reference=letter.reference, token=token) for issn in numbers
    )
    return True


@transaction.atomic
def send(origin: str = "", most: int = MOST_AT_ONCE) -> list[DueLetter]:
    """Put up to ``most`` of the due letters into the outbox. ``origin`` stands in for ``KEYTITLE_URL``."""
    with connection.cursor() as cursor:  # A double click, or the daily job beside it, writes no letter twice.
        cursor.execute("SELECT pg_advisory_xact_lock(hashtextextended(%s, 0))", [Reminder._meta.label])
    written: list[DueLetter] = []
    for letter in due():
        if len(written) < most and _write(letter, origin):
            written.append(letter)
    return written


def linked_by(token: str) -> QuerySet[Reminder]:
    """What a letter's link is for. Nothing, once it has expired."""
    return Reminder.objects.filter(token=token, at__gt=timezone.now() - LINK_LASTS)
