"""Making the record of a serial's edition in another medium."""

from collections.abc import Iterable

from catalog import store
from catalog.editing import new_records
from catalog.editing.batch import fetch
from catalog.models import Serial
from catalog.record import Field, Record, description, identifiers, record_type, tags
from catalog.record.definitions import OWN_NUMBER
from catalog.record.links import Relation
from catalog.record.messages import gettext_noop
from catalog.search import links, lookup
from catalog.store.links import EDITION_CODES, with_side

MEDIA = ("online", "print")


class EditionExistsError(store.ConflictError):
    def __init__(self, edition: Serial) -> None:
        super().__init__(gettext_noop("This edition is already in the register."))
        self.edition = edition


class IssnHeldError(store.ConflictError):
    def __init__(self, number: str, owner: Serial) -> None:
        super().__init__(
            gettext_noop(
                "%(issn)s is the ISSN of “%(title)s”. Each medium has an ISSN of its own: "
                "if that is the edition you mean, link it instead."
            ),
            issn=number,
            title=owner.full_title,
        )


def missing_media(family: Iterable[Serial]) -> list[str]:
    held = {record_type.medium(serial.record) for serial in family}
    return [medium for medium in MEDIA if medium not in held]


def known_issn(record: Record, medium: str) -> str:
    """What the record's 2013 says the ISSN of that edition is."""
    code = EDITION_CODES[medium]
    return next((field.get("0") for field in record.all(tags.PARALLEL_ISSN) if field.get("S") == code), "")


def edition_record(original: Serial, medium: str, number: str = "", url: str = "") -> Record:
    record = record_type.with_medium(new_records.for_edition(original.record), medium)
    if number:
        record = record.add(Field(tags.ISSN, (("0", number),)))
    if url:
        record = record.add(Field(tags.URL, (("u", url),)))
    return with_side(record, identifiers.source(record), original, Relation.PARALLEL)


def refuse_second(original: Serial, medium: str) -> None:
    for edition in links.editions(original):
        if record_type.medium(edition.record) == medium:
            raise EditionExistsError(edition)


def create(
    actor: store.Actor, serial_id: int, version: int, medium: str, *, number: str = "", url: str = ""
) -> Serial:
    """The new edition, linked both ways. A repeated request gets ``EditionExistsError``."""
    with store.writing():
        refuse_second(fetch(serial_id), medium)
        original = fetch(serial_id, version)
        for owner in lookup.holders([number], OWN_NUMBER) if number else ():
            if number in description.own_issns(owner.record):
                raise IssnHeldError(number, owner)
        return store.save(actor, edition_record(original, medium, number, url))
