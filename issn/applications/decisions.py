"""What the centre decides about a publication, and the records that follow from it."""

from dataclasses import dataclass, field

from django.conf import settings

from catalog.models import Serial
from catalog.record import Field, Record, record_type, tags, titles
from catalog.record.fields import AUTHORISED_ISSN
from catalog.record.links import Relation, link_field
from catalog.record.record_type import new_record
from catalog.record.titles import mark_article
from catalog.transfer.copying import Copy
from issn.applications import duplicates
from issn.models.applications import Publication
from issn.numbers import key_titles

#: Position 2 of the record type.
KINDS = {"journal": "b", "series": "d"}


@dataclass(frozen=True)
class Edition:
    medium: str
    #: Empty for the proposal.
    key_title: str = ""
    qualifier: str = ""
    #: A serial to use in place of a new record.
    serial: Serial | None = None
    #: Without a serial, the record of another catalogue that the new one starts from.
    basis: Copy | None = None


@dataclass(frozen=True)
class Decision:
    publication: Publication
    title: str
    kind: str = "journal"
    provisional: bool = False
    earlier_serial: Serial | None = None
    #: End the earlier title in all its media.
    close_earlier: bool = False
    #: None for the year before the first issue.
    earlier_last_year: int | None = None
    other_edition_serial: Serial | None = None
    editions: list[Edition] = field(default_factory=list)
    #: The reason, if it gets no ISSN.
    left_out: str = ""

    def record(self, edition: Edition) -> Record:
        if edition.serial:
            return edition.serial.record
        applied = _new_record(self, edition.medium)
        return _completed(edition.basis.record, applied) if edition.basis else applied

    def key_title(self, edition: Edition) -> str:
        return edition.key_title or key_titles.propose(self.record(edition))


def _unlinked(relation: Relation, title: str, number: str) -> Field:
    """What the applicant named, where the register has no record to link to."""
    named = titles.with_qualifier(title, f"ISSN {number}" if number else "") if title else f"ISSN {number}"
    return link_field(relation, title=titles.from_typed(named))


def _new_record(decision: Decision, medium: str) -> Record:
    publication = decision.publication
    fields = [
        Field.of(tags.TITLE, ("a", mark_article(titles.from_typed(decision.title), publication.language))),
        Field.of(tags.YEARS, ("a", publication.start[:4])),
        Field.of(tags.LANGUAGES, ("a", publication.language)),
        # A centre numbers what is published in its own country.
        Field.of(tags.COUNTRIES, ("a", settings.KEYTITLE_CENTRE_COUNTRY)),
        Field.of(tags.FREQUENCY, ("a", publication.frequency)),
        Field.of(
            tags.PUBLICATION,
            ("p", titles.literal(publication.place)),
            ("n", titles.literal(publication.application.publisher)),
        ),
    ]
    if medium == "online":
        fields.append(Field.of(tags.URL, ("u", publication.url)))
    earlier = (publication.earlier_title, publication.earlier_issn)
    if any(earlier) and not decision.earlier_serial:
        fields.append(_unlinked(Relation.EARLIER, *earlier))
    other = (publication.other_edition_title, publication.other_edition_issn)
    if any(other) and not decision.other_edition_serial:
        fields.append(_unlinked(Relation.PARALLEL, *other))
    return new_record(medium, KINDS[decision.kind]).add(*fields)


def _completed(basis: Record, applied: Record) -> Record:
    """The copied record, with the fields that only the application has, and a type that may get an ISSN."""
    record = basis.add(*(one for one in applied if not basis.all(one.tag)))
    if not AUTHORISED_ISSN.allowed_in(record):
        kind = KINDS.get(record_type.kind(basis) or "", KINDS["journal"])
        return record_type.with_code(record, record_type.code(new_record(record_type.medium(applied), kind)))
    # The source's status would make our number provisional or suppressed.
    if record_type.status(record) in (record_type.PROVISIONAL, record_type.NEVER_PUBLISHED):
        return record_type.with_status(record, record_type.REGULAR)
    return record


def _named(title: str, number: str) -> list[Serial]:
    """The ISSN decides. A title alone counts only if none was given."""
    if number:
        return duplicates.owners_of(number)
    return duplicates.serials_with_title(title) if title else []


def _only(serials: list[Serial]) -> Serial | None:
    return serials[0] if len(serials) == 1 else None


def proposed(publication: Publication) -> Decision:
    """The decision that takes the application at its word."""
    named = _named(publication.other_edition_title, publication.other_edition_issn)
    other = _only([one for one in named if record_type.medium(one.record) not in publication.media])
    # The medium tells an edition's key title from its siblings'.
    has_siblings = bool(
        len(publication.media) > 1 or publication.other_edition_title or publication.other_edition_issn
    )
    # Someone who applies for both media may name the one that exists.
    existing = named if len(publication.media) > 1 else []
    editions = [
        Edition(
            medium,
            qualifier=key_titles.medium_qualifier(new_record(medium)) if has_siblings else "",
            serial=_only([one for one in existing if record_type.medium(one.record) == medium]),
        )
        for medium in publication.media
    ]
    return Decision(
        publication,
        publication.title,
        provisional=publication.forthcoming,
        earlier_serial=_only(_named(publication.earlier_title, publication.earlier_issn)),
        other_edition_serial=other,
        editions=editions,
    )
