"""Questions to the applicant and their answers, rejecting an application, and erasing contact data."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from django.db import transaction
from django.utils import timezone

from catalog import store
from catalog.record.messages import gettext_noop
from issn.evidence import files
from issn.letters import outbox
from issn.models.applications import Application, Exchange, Submission
from issn.publishers import contacts

#: The inputs for free text on an application's page.
TEXT_BOXES = ("question", "reason", "note")


def write_to(application: Application, kind: str, *, message: str = "", issns: Sequence[str] = ()) -> None:
    if not application.email:
        return
    publications = list(application.publications.all())
    outbox.queue(
        kind,
        recipient=application.email,
        language=application.language,
        reference=application.reference,
        context={
            "publisher": application.publisher,
            "contact": application.contact,
            "titles": [one.title for one in publications if not one.left_out],
            "left_out": [f"{one.title}: {one.left_out}" for one in publications if one.left_out],
            "status_url": application.status_url,
            "message": message,
            "issns": list(issns),
        },
    )


@contextmanager
def undecided(application_id: int) -> Iterator[Application]:
    """The application, which no one else can change until the block ends. It is saved then."""
    with transaction.atomic():
        application = Application.objects.select_for_update().get(pk=application_id)
        if not application.undecided:
            raise store.ConflictError(gettext_noop("This application has already been decided."))
        yield application
        application.save()


def require_version(application: Application, version: int | None) -> None:
    if version not in (None, application.version):
        raise store.ConflictError(
            gettext_noop("Someone has changed this application in the meantime. Check it, and try again.")
        )


def decide(application: Application, actor: store.Actor, state: Application.State) -> None:
    application.state, application.decided, application.decided_by = state, timezone.now(), actor.name
    # The draft ends here, and a note in it would be lost.
    if note := application.draft.get("note"):
        application.notes.create(text=note, actor=actor.name)
    application.draft = {}


def ask(actor: store.Actor, application_id: int, question: str) -> None:
    with undecided(application_id) as application:
        last = application.exchanges.last()
        if last and (last.kind, last.text) == (Exchange.Kind.QUESTION, question):
            return  # A double click sends one letter.
        application.exchanges.create(kind=Exchange.Kind.QUESTION, text=question, actor=actor.name)
        application.state = Application.State.ASKED
        write_to(application, "question", message=question)


def answer(application_id: int, text: str) -> None:
    with undecided(application_id) as application:
        last = application.exchanges.last()
        if last and (last.kind, last.text) == (Exchange.Kind.ANSWER, text):
            return
        if application.state != Application.State.ASKED:
            raise store.ConflictError(gettext_noop("No question is waiting for an answer."))
        application.exchanges.create(kind=Exchange.Kind.ANSWER, text=text)
        application.state = Application.State.OPEN


def reject(actor: store.Actor, application_id: int, reason: str) -> None:
    with undecided(application_id) as application:
        application.exchanges.create(kind=Exchange.Kind.REJECTION, text=reason, actor=actor.name)
        decide(application, actor, Application.State.REJECTED)
        write_to(application, "rejected", message=reason)


@transaction.atomic
def erase_contact(application_id: int) -> None:
    """Remove the contact data, and the letters, messages, notes and files, which may repeat it."""
    application = Application.objects.select_for_update().get(pk=application_id)
    contacts.forget(application)
    for name in Application.CONTACT_FIELDS:
        setattr(application, name, "")
    if not application.erased:
        application.version += 1
    application.erased = timezone.now()
    application.draft = {name: value for name, value in application.draft.items() if name not in TEXT_BOXES}
    application.save()
    application.notes.all().delete()
    application.corrections.filter(field__in=Application.CONTACT_FIELDS).update(before="", after="")
    application.exchanges.update(text="")
    files.erase(application.files.all())
    Submission.objects.filter(application=application).update(content="")
    outbox.erase(application.reference)
