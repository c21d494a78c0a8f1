"""An approved application's publisher."""

from typing import Final, Literal

from django.http import QueryDict

from catalog import store
from catalog.record import description
from catalog.record.messages import gettext_noop
from catalog.web import parameters
from issn.models import Application, Publisher
from issn.models.applications import GrantedIssn
from issn.publishers import contacts, names, serials
from issn.refusals import InvalidRequestError

NEW: Final = "new"
#: A publisher's id, ``NEW``, or None for the proposal.
Choice = int | Literal["new"] | None


def chosen_in(posted: QueryDict) -> Choice:
    return (
        NEW if posted.get("known_publisher") == NEW else parameters.optional_number(posted, "known_publisher")
    )


def proposed(application: Application) -> Publisher | None:
    """The one that it came with, else the one of its name. None stands for a new one."""
    if application.known_publisher:
        return application.known_publisher.survivor
    namesakes = Publisher.objects.live().filter(name_keys__contains=[names.key(application.publisher)])
    found = namesakes.filter(contacts__email__iexact=application.email).first() if application.email else None
    # Two who call themselves "Selbstverlag" are not one publisher.
    return found or (namesakes.first() if names.identifies(application.publisher) else None)


def accept(application: Application, choice: Choice = None) -> Publisher:
    """Give the application its publisher, who keeps the contact. Call it under the write lock."""
    if isinstance(choice, int):
        chosen = Publisher.objects.filter(pk=choice, unknown=False).first()
        if chosen is None:
            raise InvalidRequestError("known_publisher", gettext_noop("There is no such publisher."))
        publisher = chosen.survivor
    else:
        known = None if choice == NEW else proposed(application)
        publisher = known or names.new_publisher(application.publisher)
        publisher.save()
    application.known_publisher = publisher
    application.save(update_fields=["known_publisher"])
    contacts.keep_from(application, publisher)
    return publisher


def complete_publishers() -> int:
    """For a register from before publishers were kept. Returns how many serials got one."""
    with store.writing():
        approved = Application.objects.filter(state=Application.State.APPROVED, known_publisher=None)
        for application in approved.select_for_update().order_by("pk"):
            granted = GrantedIssn.objects.filter(publication__application=application)
            # A serial whose imprint has changed since is no longer the applicant's.
            same = ("", names.key(application.publisher))
            theirs = [
                serial
                for serial in (one.holder for one in granted)
                if not serial.deleted and names.key(description.publisher(serial.record)) in same
            ]
            serials.set_publisher(store.Actor.operator(), theirs, accept(application))
        return serials.complete()
