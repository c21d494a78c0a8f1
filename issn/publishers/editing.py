"""Changing a publisher and its contacts, and merging two publishers."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext

from catalog import store
from catalog.record.messages import gettext_noop
from issn.models import Contact, Publisher
from issn.publishers import contacts, names, serials
from issn.refusals import require_centre


def _changeable(publisher_id: int) -> Publisher:
    publisher = Publisher.objects.get(pk=publisher_id)
    if publisher.merged_into:
        raise store.ConflictError(
            gettext_noop("This publisher was merged into “%(name)s”."), name=publisher.merged_into.name
        )
    if publisher.unknown:
        raise store.ConflictError(
            gettext_noop("The unknown publisher cannot be changed or merged. Move its serials instead.")
        )
    return publisher


@contextmanager
def changing(actor: store.Actor, publisher_id: int) -> Iterator[Publisher]:
    """The publisher as it is now. No approval, merge or erasure comes between until the block ends."""
    require_centre(actor)
    with store.writing():
        yield _changeable(publisher_id)
        Publisher.objects.filter(pk=publisher_id).update(edited=timezone.now())


def _save(publisher: Publisher, values: Mapping[str, Any]) -> Publisher:
    for name, value in values.items():
        setattr(publisher, name, value)
    # The former name stays, because imprints go on using it.
    publisher.name_keys = list(dict.fromkeys([*publisher.name_keys, names.key(publisher.name)]))
    publisher.edited = timezone.now()
    publisher.save()
    return publisher


def create(actor: store.Actor, values: Mapping[str, Any]) -> Publisher:
    require_centre(actor)
    with store.writing():
        for namesake in names.find([names.key(values["name"])]).values():
            raise store.ConflictError(
                gettext_noop("There is already a publisher “%(name)s”. Add a place to tell them apart."),
                name=namesake.name,
            )
        return _save(Publisher(), values)


def update(actor: store.Actor, publisher_id: int, values: Mapping[str, Any]) -> Publisher:
    with changing(actor, publisher_id) as publisher:
        return _save(publisher, values)


def save_contact(
    actor: store.Actor, publisher_id: int, contact_id: int | None, values: Mapping[str, Any]
) -> Contact:
    """A new one if there is no id."""
    with changing(actor, publisher_id) as publisher:
        contact = (
            publisher.contacts.filter(pk=contact_id).first() if contact_id else Contact(publisher=publisher)
        )
        if contact is None:
            raise store.NotFoundError(gettext_noop("This contact was removed."))
        if values.get("email", contact.email) != contact.email:
            contact.application = None  # It is no longer that application's copy.
        for name, value in values.items():
            setattr(contact, name, value)
        others = publisher.contacts.exclude(pk=contact_id or 0)
        if contact.email and others.filter(email__iexact=contact.email).exists():
            raise store.ConflictError(
                gettext_noop("Another contact of this publisher has this email address.")
            )
        if contact.receives_letters:
            others.update(receives_letters=False)
        contact.save()
        return contact


def remove_contact(actor: store.Actor, publisher_id: int, contact_id: int) -> None:
    with changing(actor, publisher_id) as publisher:
        publisher.contacts.filter(pk=contact_id).delete()


def _lines(*texts: str) -> str:
    return "\n".join(dict.fromkeys(filter(None, texts)))


@dataclass(frozen=True)
class Merge:
    """What the survivor of a merge will have. Nothing that only the duplicate knows is lost."""

    survivor: Publisher
    duplicate: Publisher
    #: The duplicate's, which move.
    serials: int
    applications: int
    #: The one that gets the letters comes first.
    contacts: list[Contact]
    address: str
    notes: str


def _joined_contacts(survivor: Publisher, duplicate: Publisher) -> tuple[list[Contact], list[str]]:
    """One contact for each email address, and the details for which that leaves no room."""
    receiver = contacts.recipient(survivor) or contacts.recipient(duplicate)
    joined: dict[object, Contact] = {}
    spare = []
    for contact in (*survivor.contacts.all(), *duplicate.contacts.all()):
        contact.publisher, contact.receives_letters = survivor, contact == receiver
        kept = joined.setdefault(contact.email.lower() or contact.pk, contact)
        kept.name, kept.phone = kept.name or contact.name, kept.phone or contact.phone
        if others := [one for one in (contact.name, contact.phone) if one not in ("", kept.name, kept.phone)]:
            spare.append(contacts.contact_note(contact.email, *others))
    return sorted(joined.values(), key=lambda one: not one.receives_letters), spare


def plan_merge(survivor_id: int, duplicate_id: int) -> Merge:
    if survivor_id == duplicate_id:
        raise store.ConflictError(gettext_noop("A publisher cannot be merged with itself."))
    survivor, duplicate = _changeable(survivor_id), _changeable(duplicate_id)
    joined, spare = _joined_contacts(survivor, duplicate)
    address = survivor.address or duplicate.address
    if duplicate.address not in ("", address):
        spare.append(contacts.address_note(duplicate.address))
    # A note is kept in the language of its author.
    heading = gettext("From “%(name)s”:") % {"name": duplicate.name} if spare else ""
    return Merge(
        survivor,
        duplicate,
        serials=serials.serials_of(duplicate).count(),
        applications=duplicate.applications.count(),
        contacts=joined,
        address=address,
        notes=_lines(survivor.notes, duplicate.notes, heading, *spare),
    )


def merge(actor: store.Actor, survivor_id: int, duplicate_id: int) -> Merge:
    """The duplicate's names lead to the survivor from now on. Its letters keep their reference."""
    require_centre(actor)
    with store.writing():
        plan = plan_merge(survivor_id, duplicate_id)
        survivor, duplicate = plan.survivor, plan.duplicate
        if duplicate.contacts.exists() and not survivor.contacts.exists():
            survivor.language = duplicate.language
        for contact in plan.contacts:
            contact.save()
        duplicate.contacts.all().delete()
        duplicate.published.update(publisher=survivor)
        duplicate.applications.update(known_publisher=survivor)
        duplicate.merged.update(merged_into=survivor)
        keys = [*survivor.name_keys, *duplicate.name_keys]
        _save(survivor, {"address": plan.address, "notes": plan.notes, "name_keys": keys})
        _save(duplicate, {"address": "", "notes": "", "merged_into": survivor})
        return plan
