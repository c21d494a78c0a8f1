"""Rows of title lists, such as KBART, which know less than a catalogue and name serials by ISSN.

A row changes only a serial that a list made. Any other serial that it turns out to be is left alone.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

from catalog.models import Revision, SearchKey
from catalog.record import Record, description, identifiers, indexes, indexing, record_type, tags, titles
from catalog.record.definitions import OWN_NUMBER, Role
from catalog.record.links import Relation, link_field, links
from catalog.record.messages import Message, gettext_noop
from catalog.store.changes import Change
from catalog.store.drafts import Draft, draft_import
from catalog.store.refusals import ConflictError
from catalog.store.steps import Existing, Step

_NAMING_ROLES = (OWN_NUMBER | Role.CANCELLED).value
_LEFT_ALONE = gettext_noop("This is serial %(id)s, “%(title)s”. A list does not change it.")
_OTHER_TITLE = gettext_noop("Serial %(id)s has the same ISSN, but the title “%(title)s”.")
_SUPERSEDED = gettext_noop(
    "Serial %(id)s agreed with this row until a later import changed it. Overwrite to take the row again."
)


def issns_of(draft: Draft) -> list[str]:
    """The search keys of the numbers by which a row finds this record."""
    return [key.value for key in draft.derived.keys if key.roles & _NAMING_ROLES]


def _is_mostly_in(title: str, words: Sequence[str]) -> bool:
    """Short words such as "of" count only in a title that has no others."""
    every = set(titles.words(title))
    telling = {word for word in every if len(word) > 3} or every
    return 2 * len(telling.intersection(words)) > len(telling)


def _has_title(record: Record, title: str) -> bool:
    """Lists shorten titles and add subtitles, but they also put an ISSN in the wrong row."""
    held = [*indexing.title_words(record), *indexing.key_title_words(record)]
    return _is_mostly_in(title, held) or _is_mostly_in(description.title(record), titles.words(title))


def _notice(template: str, serial: Existing) -> tuple[Message, ...]:
    about = {"id": serial.merged_into_id or serial.id, "title": description.title(serial.record)}
    return (Message(template, about),)


class ListRows:
    """The rows of one round, with the serials that hold their ISSNs or that they link to."""

    def __init__(
        self, rows: Sequence[Draft], load: Callable[[Sequence[int | str]], Mapping[int | str, Existing]]
    ) -> None:
        self._addresses = {row.derived.columns.address for row in rows}
        numbers = {key.value for row in rows for key in row.derived.keys}
        keys = SearchKey.objects.filter(index=indexes.ISSN.stored_key, value__any_of=numbers)
        self._holders: dict[str, list[int]] = {}
        for value, roles, serial_id in keys.values_list("value", "roles", "serial"):
            if roles & _NAMING_ROLES:
                self._holders.setdefault(value, []).append(serial_id)
        targets = {link.target_address for row in rows for link in row.derived.links}
        holders = [serial_id for found in self._holders.values() for serial_id in found]
        self._known = load([*holders, *filter(None, targets)])

    def step(self, change: Change, row: Draft, found: Existing | None) -> Step:
        """``found`` is the serial that has the row's ZDB-ID, or the record number made for it."""
        record, columns = row.record, row.derived.columns
        # A ZDB-ID that is not here means another serial, such as an earlier title with the same ISSN.
        holders = [] if found or columns.zdb_id else self._holding(issns_of(row), record_type.medium(record))
        found = found or next((one for one in holders if _has_title(one.record, columns.title)), None)
        if found is None:
            linked = self._linked(record, record, row.source)
            draft = row if linked == record else draft_import(linked, row.source)
            return Step(change, None, draft, notices=_notice(_OTHER_TITLE, holders[0]) if holders else ())
        if found.address == columns.address and not found.merged_into_id:
            return self._update(change, record, found)
        if found.deleted and not found.merged_into_id:
            refusal = ConflictError(gettext_noop("This serial is deleted. Restore it first."))
            return Step(change, found, row, refusal=refusal)
        return Step(change, found, row, unchanged=True, notices=_notice(_LEFT_ALONE, found))

    def _holding(self, numbers: Sequence[str], medium: str) -> list[Existing]:
        """The likeliest first: in that medium, then with a title that still runs."""

        def rank(serial: Existing) -> tuple[bool, bool, int]:
            record = serial.record
            return record_type.medium(record) != medium, description.has_ceased(record), serial.id

        ids = {serial_id for number in numbers for serial_id in self._holders.get(number, ())}
        return sorted((self._known[serial_id] for serial_id in ids), key=rank)

    def _linked(self, record: Record, row: Record, source: str) -> Record:
        """With the link to the row's other edition led to the serial that it turned out to be."""
        link = next((one for one in reversed(links(row)) if one.relation is Relation.PARALLEL), None)
        if not link or not link.record_number or link.record_number in self._known:
            return record
        numbers = [indexing.number_key(number) for number in row.values(tags.PARALLEL_ISSN, "0")]
        holders = self._holding(numbers, "print" if record_type.medium(row) == "online" else "online")
        target = next((one for one in holders if _has_title(one.record, description.title(row))), None)
        if target is None or link.field not in record.fields:
            return record
        field = link_field(
            Relation.PARALLEL,
            phrase=link.phrase,
            note=link.note,
            title=description.marked_title(target.record),
            record_number=identifiers.number_for_link(target.address or "", source),
            zdb_id=target.zdb_id or "",
        )
        linked = {number for one in links(record) for number in (one.zdb_id, one.record_number) if number}
        return record.swap(link.field, field if linked.isdisjoint((target.zdb_id, field.get("9"))) else None)

    def _update(self, change: Change, row: Record, serial: Existing) -> Step:
        def applied(record: Record) -> Draft:
            assert change.merge
            return draft_import(self._linked(change.merge.apply(record), row, serial.source), serial.source)

        assert change.run
        draft = applied(serial.record)
        if draft.content == serial.content or change.run.overwrite or serial.edited_locally or serial.deleted:
            return Step(change, serial, draft)
        # Two lists that disagree would otherwise take turns at every import.
        if any(applied(one.record).content == one.content for one in self._history.get(serial.id, ())):
            return Step(change, serial, draft, unchanged=True, notices=_notice(_SUPERSEDED, serial))
        return Step(change, serial, draft)

    @cached_property
    def _history(self) -> dict[int, list[Revision]]:
        revisions: dict[int, list[Revision]] = {}
        changed = Revision.objects.filter(serial__address__any_of=self._addresses, serial__version__gt=1)
        for revision in changed.only("serial", "version", "content"):
            revisions.setdefault(revision.serial_id, []).append(revision)
        return revisions
