"""All that the centre holds about a publisher's people: finding it, exporting it and erasing it."""

from datetime import datetime
from typing import Any

from django.db.models import Q, QuerySet, TextField, Value
from django.db.models.functions import Concat, Lower
from django.http import JsonResponse
from django.utils import timezone
from django.utils.http import content_disposition_header

from catalog import store
from issn.applications import correspondence
from issn.change_requests import handling
from issn.evidence import files
from issn.letters import outbox
from issn.models import Application, ChangeRequest, Contact, Evidence, LedgerEntry, Letter, Publisher


def _with_merged(publisher: Publisher) -> QuerySet[Publisher]:
    return Publisher.objects.filter(Q(pk=publisher.pk) | Q(merged_into=publisher))


def _emails(contacts: QuerySet[Contact]) -> QuerySet[Contact, Any]:
    return contacts.exclude(email="").values(lowered=Lower("email"))


def _about_serials(publisher: Publisher) -> Q:
    return Q(serial__published__publisher=publisher) | Q(serial__merged_into__published__publisher=publisher)


def applications_of(publisher: Publisher) -> QuerySet[Application]:
    """The newest comes first. With open and rejected ones that came from the address of a contact."""
    from_contact = Q(known_publisher=None, sender__in=_emails(publisher.contacts.all()))
    found = Application.objects.alias(sender=Lower("email"))
    return found.filter(Q(known_publisher=publisher) | from_contact).order_by("-pk")


def _change_requests_of(publisher: Publisher) -> QuerySet[ChangeRequest]:
    """Those that came from the address of a contact."""
    found = ChangeRequest.objects.alias(sender=Lower("email"))
    return found.filter(sender__in=_emails(publisher.contacts.all())).order_by("-pk")


def _reported_by_former_contacts(publisher: Publisher) -> QuerySet[ChangeRequest]:
    """What came through a link about its serials, from an address that no contact has now.

    It is erased but not exported, because the sender may have worked for a serial's earlier publisher.
    """
    found = ChangeRequest.objects.filter(_about_serials(publisher), from_publisher=True, erased=None)
    return found.alias(sender=Lower("email")).exclude(sender__in=_emails(Contact.objects.all()))


def change_requests_erased_with(publisher: Publisher) -> list[ChangeRequest]:
    return [*_change_requests_of(publisher), *_reported_by_former_contacts(publisher)]


def letters_of(publisher: Publisher) -> QuerySet[Letter]:
    """Filed under the publisher, its applications, change requests or ISSNs. The newest comes first."""
    references = [one.reference for one in _change_requests_of(publisher)]
    references += [one.reference for one in _with_merged(publisher)]
    references += [one.reference for one in applications_of(publisher)]
    numbers = LedgerEntry.objects.filter(serial__published__publisher=publisher)
    about_numbers = numbers.values(reference=Concat(Value("issn:"), "issn", output_field=TextField()))
    # A letter about a serial that has changed hands stays with the publisher that got it.
    to_contact = Q(to__in=_emails(publisher.contacts.all()), reference__startswith="issn:")
    to_no_contact = Q(reference__in=about_numbers) & ~Q(to__in=_emails(Contact.objects.all()))
    letters = Letter.objects.alias(to=Lower("recipient"))
    return letters.filter(Q(reference__in=references) | to_contact | to_no_contact).order_by("-pk")


def files_of(publisher: Publisher) -> QuerySet[Evidence]:
    """Those of its applications, and the copies of its serials that came without one."""
    return Evidence.objects.filter(
        Q(application__in=applications_of(publisher)) | _about_serials(publisher) & Q(application=None)
    )


def _application(application: Application) -> dict[str, Any]:
    members = ("id", "created", "state", "publisher", *Application.CONTACT_FIELDS, "erased")
    return {name: getattr(application, name) for name in members} | {
        "titles": list(application.publications.values_list("title", flat=True)),
        "messages": list(application.exchanges.values("kind", "at", "text")),
        "corrections": list(application.corrections.values("at", "field", "before", "after")),
        "notes": list(application.notes.values("at", "text")),
    }


def export(publisher: Publisher) -> JsonResponse:
    """A file that answers a request for access to personal data."""
    members = ("id", "name", *Publisher.CONTACT_FIELDS, "language", "created", "erased")
    letters = letters_of(publisher).filter(erased=False)
    document = {name: getattr(publisher, name) for name in members} | {
        "contacts": list(publisher.contacts.values("name", "email", "phone")),
        "applications": [_application(one) for one in applications_of(publisher)],
        "change_requests": list(
            _change_requests_of(publisher).values("created", "issn", "kind", *ChangeRequest.PERSONAL_FIELDS)
        ),
        "letters": list(letters.values("created", "sent", "recipient", "subject", "body")),
        "files": list(files_of(publisher).values("name", "size", "at")),
    }
    disposition = content_disposition_header(True, f"publisher-{publisher.pk}.json") or ""
    return JsonResponse(
        document,
        json_dumps_params={"ensure_ascii": False, "indent": 2},
        headers={"Content-Disposition": disposition, "Cache-Control": "private, no-store"},
    )


def erase(publisher_id: int, at: datetime | None = None) -> None:
    """Its name and its serials stay. It is safe to repeat, and a restore repeats it with the first ``at``."""
    with store.writing():
        publisher = Publisher.objects.get(pk=publisher_id).survivor
        # All is found through the contacts, and erasing an application removes the one that it brought.
        letters = list(letters_of(publisher).filter(erased=False).values_list("pk", flat=True))
        files.erase(files_of(publisher))
        for change_request in change_requests_erased_with(publisher):
            handling.erase_sender(change_request.pk)
        for application in list(applications_of(publisher)):
            correspondence.erase_contact(application.pk)
            if application.erased:
                Application.objects.filter(pk=application.pk).update(erased=application.erased)
        for letter_id in letters:
            outbox.erase_letter(letter_id)
        publisher.contacts.all().delete()
        # Those merged into it are marked too, as a backup may still have them on their own.
        emptied = dict.fromkeys(Publisher.CONTACT_FIELDS, "")
        _with_merged(publisher).update(erased=at or timezone.now(), **emptied)
