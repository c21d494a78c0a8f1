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


def address_note(address: str) -> str:
    """The line in which a merge of publishers keeps a second postal address."""
    return address.replace("\n", ", ")


def contact_note(email: str, *details: str) -> str:
    """The line in which a merge keeps a second name or telephone number for one email address."""
    return ", ".join([email, *details])


def _forget_notes(application: Application, *, with_address: bool) -> None:
    name, phone = application.contact, application.phone
    lines = {contact_note(application.email, *some) for some in ([name], [phone], [name, phone])}
    if with_address:
        lines.add(address_note(application.address))
    theirs = Publisher.objects.filter(pk=application.known_publisher_id or 0).exclude(notes="")
    for publisher in theirs.select_for_update():
        publisher.notes = "\n".join(line for line in publisher.notes.split("\n") if line not in lines)
        publisher.save(update_fields=["notes"])


def forget(application: Application) -> None:
    """Remove what a publisher has from this application. Call it before the application is emptied."""
    Contact.objects.filter(application=application).delete()
    if application.state != Application.State.APPROVED:
        return
    theirs, address = Publisher.objects.filter(pk=application.known_publisher_id or 0), application.address
    shared = Contact.objects.filter(publisher__in=theirs, application__address=address)
    if with_address := bool(address) and not shared.exists():
        theirs.filter(address=address).update(address="")
    _forget_notes(application, with_address=with_address)
