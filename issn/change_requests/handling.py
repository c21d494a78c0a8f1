"""Receiving a change request, deciding on it, and erasing its sender."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import get_language

from catalog import store
from catalog.models import Serial
from catalog.record import description
from catalog.record.messages import gettext_noop
from issn.change_requests import edits
from issn.letters import outbox
from issn.models.change_requests import ChangeRequest, ChangeSubmission
from issn.public_forms import Limit, receiving
from issn.refusals import require_centre

FROM_ONE_ADDRESS = Limit(
    10, gettext_noop("Too many reports have come from your network. Try again in %(minutes)s min.")
)
OVERALL = Limit(200, gettext_noop("The centre is receiving too many reports. Try again in %(minutes)s min."))


def with_serials() -> QuerySet[ChangeRequest]:
    return ChangeRequest.objects.select_related("serial__merged_into")


def submit(request: HttpRequest, serial: Serial, data: Mapping[str, Any]) -> ChangeRequest:
    """Store cleaned form data. The same data again from the same address gives the same request.

    No letter confirms it: anyone could have the centre write to any address.
    """
    with receiving(request, ChangeSubmission.objects.all(), serial.pk, data) as use:
        repeats = ChangeSubmission.objects.filter(
            content=use.content, change_request__state=ChangeRequest.State.OPEN
        )
        if repeat := repeats.first():
            return repeat.change_request
        use.check_rate(FROM_ONE_ADDRESS, OVERALL)
        change_request = ChangeRequest.objects.create(
            serial=serial,
            language=(get_language() or "en")[:2],
            **{"issn": description.main_issn(serial.record), **data},
        )
        ChangeSubmission.objects.create(change_request=change_request, sender=use.sender, content=use.content)
    return change_request


class AlreadyDecidedError(store.ConflictError):
    def __init__(self) -> None:
        super().__init__(gettext_noop("This change request has already been decided."))


@contextmanager
def _deciding(actor: store.Actor, id: int, state: ChangeRequest.State, reply: str) -> Iterator[ChangeRequest]:
    """The open request, which no one else can decide meanwhile. Its sender is told at the end."""
    require_centre(actor)
    with transaction.atomic():
        change_request = ChangeRequest.objects.select_for_update().get(pk=id)
        if not change_request.is_open:
            raise AlreadyDecidedError
        title = change_request.holder.full_title
        yield change_request
        change_request.state, change_request.reply = state, reply
        change_request.decided, change_request.decided_by = timezone.now(), actor.name
        change_request.save()
        if change_request.email:
            number = change_request.issn
            outbox.queue(
                f"change_{state}",
                recipient=change_request.email,
                language=change_request.language,
                reference=change_request.reference,
                context={
                    "titles": [f"{title} (ISSN {number})" if number else title],
                    "message": reply,
                    "issns": change_request.new_issns,
                },
            )


def accept(actor: store.Actor, id: int, edit: edits.Edit, remark: str = "") -> None:
    """The edit, the decision and the letter are stored together or not at all."""
    with store.writing(), _deciding(actor, id, ChangeRequest.State.ACCEPTED, remark) as change_request:
        change_request.new_issns = edits.save(actor, edit, note=str(change_request))


def decline(actor: store.Actor, id: int, reason: str) -> None:
    with _deciding(actor, id, ChangeRequest.State.DECLINED, reason):
        pass


@transaction.atomic
def erase_sender(id: int) -> None:
    """Remove the sender's address, and the texts and the letter, which may repeat it. Safe to repeat."""
    change_request = ChangeRequest.objects.select_for_update().get(pk=id)
    for name in ChangeRequest.PERSONAL_FIELDS:
        setattr(change_request, name, "")
    change_request.erased = change_request.erased or timezone.now()
    change_request.save()
    ChangeSubmission.objects.filter(change_request=change_request).update(content="")
    outbox.erase(change_request.reference)
