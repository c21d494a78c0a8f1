"""A publisher's contacts, and those that applications bring."""

from issn.models import Application, Contact, Publisher


def recipient(publisher: Publisher) -> Contact | None:
    """The contact that letters go to: the chosen one, else the oldest that has an e-mail address."""
    return publisher.survivor.contacts.exclude(email="").first()


def keep_from(application: Application, publisher: Publisher) -> None:
    """An applicant proves nothing, so what it typed only fills gaps and never replaces what is known."""
    if not application.email:
        return
    if application.address and not publisher.address:
        publisher.address = application.address
    if not publisher.contacts.exists():
        publisher.language = "de" if application.language.startswith("de") else "en"
    publisher.save(update_fields=["address", "language"])
    known = publisher.contacts.filter(email__iexact=application.email)
    if known.exists():
        known.exclude(application=None).update(application=application)
    else:
        publisher.contacts.create(
            name=application.contact,
            email=application.email,
            phone=application.phone,
            application=application,
        )


def follow(before: Application, after: Application) -> None:
    """Correct what a publisher has from an application, so that an erasure still finds it."""
    if not after.known_publisher:
        return
    publisher = after.known_publisher.survivor
    if before.address:
        Publisher.objects.filter(pk=publisher.pk, address=before.address).update(address=after.address)
    theirs = Contact.objects.filter(application=after)
    if before.email == after.email:
        for name, old, new in (("name", before.contact, after.contact), ("phone", before.phone, after.phone)):
            theirs.filter(**{name: old}).update(**{name: new})
    elif theirs.delete()[0]:  # A link that went to the wrong address must stop working.
        keep_from(after, Publisher.objects.get(pk=publisher.pk))


def forget(application: Application) -> None:
    """Remove what a publisher has from this application. Call it before the application is emptied."""
    Contact.objects.filter(application=application).delete()
    if application.state == Application.State.APPROVED and application.address:
        theirs = Publisher.objects.filter(pk=application.known_publisher_id or 0)
        if not Contact.objects.filter(
            publisher__in=theirs, application__address=application.address
        ).exists():
            theirs.filter(address=application.address).update(address="")
