"""A publisher's list: its serials without an ISSN, or a table of titles, some of them new to the register."""

from collections.abc import Iterator, Sequence
from typing import BinaryIO, NamedTuple
from uuid import uuid4

from django.conf import settings
from django.db.models import Exists, OuterRef, QuerySet

from catalog import store
from catalog.editing.batch import fetch
from catalog.formats.base import Chunk, DamagedRecordError, UnreadableFileError
from catalog.formats.tables import importing
from catalog.formats.tables.serial_rows import SerialRow
from catalog.models import AuthorisedIssn, Serial
from catalog.record import Record, description, heading, identifiers, indexes, record_type, titles
from catalog.record.links import Relation
from catalog.record.messages import Message, gettext_noop
from catalog.search import links
from catalog.search.matching import Asked, Confidence, match
from catalog.search.query import QueryError, Term
from catalog.search.results import Search
from catalog.store.links import with_side
from issn.models import PublishedSerial, Publisher
from issn.numbers import bulk
from issn.publishers import names, serials_of, set_publisher
from issn.refusals import require_centre

#: Each title is matched while the user waits.
MOST_TITLES = 500
_MOST_CANDIDATES = 4
_MOST_NAMESAKES = 5_000


def without_issn(publisher: Publisher) -> QuerySet[Serial]:
    """Its serials, and those that are nobody's yet and name it in their imprints."""
    numbered = Exists(AuthorisedIssn.objects.filter(serial=OuterRef("pk"), authorised=True))
    taken = Exists(PublishedSerial.objects.filter(serial=OuterRef("pk")))
    found = list(serials_of(publisher).exclude(numbered).defer("words"))
    for key in filter(titles.words, publisher.name_keys):
        search = Search(Term(indexes.PUBLISHER, key), {"status": ["none"]})
        naming = search.serials.exclude(taken).defer("words")[:_MOST_NAMESAKES]
        found += [one for one in naming if names.key(names.in_record(one.record)) == key]
    return Serial.objects.filter(pk__in=[one.pk for one in found if not description.main_issn(one.record)])


class Title(NamedTuple):
    """What one row of the table says about one serial."""

    line: int
    #: None if the row cannot be used.
    record: Record | None
    fault: Message | None = None


class Found(NamedTuple):
    """What the register has for a title."""

    #: Serials in its medium that may be meant, the best first.
    candidates: list[Serial]
    #: The first of them is safe to accept unseen.
    is_sure: bool
    #: The same title in another medium, which a new record would be linked to.
    edition: Serial | None


def _record(row: SerialRow, publisher: Publisher | None, seed: str, *, is_pair: bool) -> Record:
    if "authorised_issn" in row.cells:
        raise DamagedRecordError(gettext_noop("The row has an authorised ISSN. Import it as a file instead."))
    if "title" not in row.cells:
        raise DamagedRecordError(gettext_noop("The row has no title."))
    cells = {"country": settings.KEYTITLE_CENTRE_COUNTRY} | row.cells
    if publisher:
        cells.setdefault("publisher", titles.literal(publisher.name))
    if is_pair:
        del cells["parallel_editions"]  # It names the record numbers that are replaced here.
    # Fixed before the user decides, so that a double click finds the record and makes no second one.
    cells["record_number"] = identifiers.new_record_number(seed)
    return row._replace(cells=cells).new_record()


def _title(chunk: Chunk, publisher: Publisher | None, seed: str, *, is_pair: bool) -> Title:
    line = chunk.line or 0
    if chunk.damage:
        return Title(line, None, chunk.damage)
    try:
        return Title(line, _record(chunk.data, publisher, seed, is_pair=is_pair))
    except DamagedRecordError as error:
        return Title(line, None, error.message)


def _without_repeats(all_titles: Sequence[Title]) -> Iterator[Title]:
    first: dict[object, Title] = {}
    for title in all_titles:
        content = title.record and identifiers.with_record_number(title.record, "").fields
        if content and (earlier := first.setdefault(tuple(content), title)) is not title:
            repeats = Message(gettext_noop("The row repeats line %(line)s."), {"line": earlier.line})
            yield Title(title.line, None, repeats)
        else:
            yield title


def read(stream: BinaryIO, publisher: Publisher | None) -> tuple[list[Title], list[Message]]:
    """The titles, and remarks about the table. Raises ``UnreadableFileError``."""
    rows, notices, seed = [], [], uuid4().hex
    for chunk in importing.split(stream):
        if chunk.notice:
            notices.append(chunk.notice)
        else:
            rows.append(chunk)
        if len(rows) > MOST_TITLES:
            message = gettext_noop("A list takes up to %(count)s titles. Split it.")
            raise UnreadableFileError(message, count=MOST_TITLES)
    if not rows:
        raise UnreadableFileError(gettext_noop("The list has no titles."))
    lines = [chunk.line for chunk in rows]
    found = [
        _title(
            chunk,
            publisher,
            f"{seed}:{at}",
            is_pair=lines.count(chunk.line) > 1 and "parallel_editions" in getattr(chunk.data, "cells", ()),
        )
        for at, chunk in enumerate(rows)
    ]
    return list(_without_repeats(found)), notices


def _agree(first: Record, second: Record) -> bool:
    """The matcher is sure of a title that has no rival, but a number must not go to a stranger's serial."""
    publishers = {names.key(name) for name in map(names.in_record, (first, second)) if name}
    places = {tuple(titles.words(heading.known(description.place(one)))) for one in (first, second)} - {()}
    return len(publishers) < 2 and len(places) < 2


def find(record: Record) -> Found:
    medium = record_type.medium(record)
    asked = Asked(heading.full_title(record), description.main_issn(record), names.in_record(record), medium)
    try:
        matches = [one for one in match(asked, 2 * _MOST_CANDIDATES) if one.confidence is not Confidence.NONE]
    except QueryError:  # Too long for a title.
        matches = []
    same = [one for one in matches if record_type.medium(one.serial.record) == medium][:_MOST_CANDIDATES]
    others = [one.serial for one in matches if bulk.look_like_editions([record, one.serial.record])]
    lacking = (
        other
        for other in others
        if all(record_type.medium(one.record) != medium for one in links.editions(other))
    )
    is_sure = bool(same) and same[0].confidence is Confidence.SURE and _agree(record, same[0].serial.record)
    return Found([one.serial for one in same], is_sure, next(lacking, None))


class TitlesRefusedError(store.ConflictError):
    def __init__(self, refusals: dict[int, store.RefusedError]) -> None:
        super().__init__(gettext_noop("Nothing was changed"))
        #: By position among the new records.
        self.refusals = refusals


def create(
    actor: store.Actor, new: Sequence[tuple[Record, int | None]], publisher: Publisher | None
) -> list[int]:
    """Save the records, each linked to the edition with this id: all or none. Safe to repeat."""
    require_centre(actor)
    numbers = [identifiers.record_number(record) for record, _ in new]
    with store.writing():
        ids = dict(Serial.objects.filter(address__in=numbers).values_list("address", "pk"))
        changes = {}
        for at, (record, edition_id) in enumerate(new):
            if numbers[at] not in ids:
                source, edition = identifiers.source(record), edition_id and fetch(edition_id)
                linked = with_side(record, source, edition, Relation.PARALLEL) if edition else record
                changes[at] = store.Change(linked)
        outcomes = dict(zip(changes, store.write(actor, list(changes.values())), strict=True))
        if refusals := {at: outcome.refusal for at, outcome in outcomes.items() if outcome.refusal}:
            raise TitlesRefusedError(refusals)
        created = store.serials_of(list(outcomes.values()))
        if publisher:
            set_publisher(actor, created, publisher)
    ids |= {serial.address: serial.pk for serial in created}
    return [ids[number] for number in numbers]
