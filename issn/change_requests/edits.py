"""What accepting a change request does to the records: first as a preview, then saved."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from catalog import store
from catalog.editing.batch import fetch
from catalog.editing.imprints import replace_imprint
from catalog.models import Serial
from catalog.record import Field, Record, description, period, scripts, tags, titles
from catalog.record.authorised import authorisations
from catalog.record.links import Relation
from catalog.record.messages import gettext_noop
from catalog.search.links import neighbours
from issn.numbers import assignment, title_change
from issn.refusals import InvalidRequestError


@dataclass(frozen=True, kw_only=True)
class Edit:
    """An empty value leaves its part of the record alone."""

    #: The version that staff saw, for the id of each serial to change.
    versions: Mapping[int, int]
    title: str = ""
    #: The new title gets its own record and ISSN.
    major: bool = False
    #: Of the new key titles, by the id of the old serial.
    qualifiers: Mapping[int, str] = field(default_factory=dict)
    publisher: str = ""
    place: str = ""
    url: str = ""
    #: The address that ``url`` takes the place of.
    old_url: str = ""
    #: The first year of the new title or imprint.
    year: int | None = None
    last_year: int | None = None


class Step(NamedTuple):
    #: None for a record that is yet to be made.
    serial: Serial | None
    after: Record

    @property
    def before(self) -> Record:
        return self.serial.record if self.serial else Record()


def _retitled(record: Record, title: str) -> Record:
    """A minor change: the former wording stays findable, and the key title stays as it is."""
    old = record.first(tags.TITLE) or Field(tags.TITLE, ())
    if title == titles.to_typed(old.get("a")) or title == description.title(record):
        return record
    language = next(iter(description.languages(record)), "")
    new = old.set("a", titles.mark_article(titles.from_typed(title), language), order="adfh")
    record = record.swap(old, new) if old.subfields else record.add(new)
    if old.get("a") and old.get("a") not in record.values(tags.EARLIER_TITLE, "a"):
        record = record.add(Field(tags.EARLIER_TITLE, (("a", old.get("a")),)))
    return record


def _with_imprint(record: Record, publisher: str, place: str, year: int | None) -> Record:
    old = description.imprint(record)
    new = scripts.unmarked(old).set("h").set("z") if old else Field(tags.PUBLICATION, ())
    if place and place != description.place(record):
        new = new.set("p", titles.from_typed(place), order="pn")
    if publisher and publisher != description.publisher(record):
        new = new.set("n", titles.from_typed(publisher), order="pn")
    if old is None:
        return record.add(new)
    if all(new.all(code) == old.all(code) for code in "pn"):
        return record
    # Filling a gap in the imprint is no change of publisher or place.
    if all(old.all(code) in ([], new.all(code)) for code in "pn"):
        return record.swap(old, scripts.with_marks_of(old, new.set("h", old.get("h"))))
    return replace_imprint(record, old, new, f"-{year - 1}" if year and not old.get("h") else "")


def _with_url(record: Record, url: str, old_url: str) -> Record:
    old = next((one for one in record.all(tags.URL) if old_url and one.get("u") == old_url), None)
    if url in record.values(tags.URL, "u"):
        return record.swap(old, None) if old and old_url != url else record
    return record.swap(old, old.set("u", url)) if old else record.add(Field(tags.URL, (("u", url),)))


def _ceased(record: Record, last_year: int) -> Record:
    if last_year < (first := description.years(record)[0] or 0):
        raise InvalidRequestError("last_year", gettext_noop("The serial began only in %(year)s."), year=first)
    # A validity that ended with the serial follows a corrected last year.
    for entry in authorisations(record):
        if entry.valid_to and entry.valid_to == description.years(record)[1] != last_year:
            validity = f"{entry.valid_from or ''}-{last_year}"
            record = record.swap(entry.field, entry.changed(validity=validity).field)
    return assignment.with_validity_ended(period.with_years(record, b=str(last_year), s=""), last_year)


def _edited(record: Record, edit: Edit) -> Record:
    if edit.title:
        record = _retitled(record, edit.title)
    if edit.publisher or edit.place:
        record = _with_imprint(record, edit.publisher, edit.place, edit.year)
    if edit.url:
        record = _with_url(record, edit.url, edit.old_url)
    return _ceased(record, edit.last_year) if edit.last_year else record


def _has_successor(serial: Serial, title: str) -> bool:
    return any(
        relation is Relation.LATER and titles.words(other.title) == titles.words(title)
        for relation, other in neighbours([serial]).get(serial.pk, ())
    )


def _title_change(serial: Serial, edit: Edit) -> list[Step]:
    assert edit.year
    if edit.year < (first := description.years(serial.record)[0] or 0):
        raise InvalidRequestError("year", gettext_noop("The serial began only in %(year)s."), year=first)
    new = assignment.requesting_issn(
        title_change.successor_record(serial.record, edit.title, edit.year),
        None,
        edit.qualifiers.get(serial.pk),
        provisional=False,
        valid_from=edit.year,
    )
    return [Step(serial, title_change.ended(serial.record, max(edit.year - 1, first))), Step(None, new)]


def steps(edit: Edit) -> list[Step]:
    """The records as they will be. A title change also links the old and the new ones when it is saved."""
    serials = [fetch(serial_id, version) for serial_id, version in edit.versions.items()]
    if edit.major:
        # Two people may report one change. The second report must not spend another number.
        serials = [serial for serial in serials if not _has_successor(serial, edit.title)]
        changes = [step for serial in serials for step in _title_change(serial, edit)]
        key_titles = {description.key_title(step.after).casefold() for step in changes if not step.serial}
        if len(key_titles) < len(serials):
            raise store.ConflictError(gettext_noop("Give each edition its own qualifier."))
        return changes
    found = [Step(serial, _edited(serial.record, edit)) for serial in serials]
    return [step for step in found if step.after != step.before]


def save(actor: store.Actor, edit: Edit, note: str) -> list[str]:
    """All or nothing. Returns the ISSNs that a major title change assigned."""
    with store.writing():
        planned = [(step.serial, step.after) for step in steps(edit) if step.serial]
        if not edit.major:
            store.save_all(actor, [store.Change(after, one.pk, one.version, note) for one, after in planned])
            return []
        assert edit.year
        # ``steps`` has checked the versions. One medium's change may now give the next a new one.
        return [
            title_change.change_title(
                actor, one.pk, edit.title, edit.year, qualifier=edit.qualifiers.get(one.pk)
            ).issn
            for one, _ in planned
        ]
