"""Storing a page of a harvest: its records, its deletions, and its clashes with edits made here."""

import io
import re
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from catalog import store
from catalog.formats.base import UnreadableFileError
from catalog.models import Clash, HarvestedItem, HarvestSource
from catalog.record import identifiers
from catalog.record.messages import Message, gettext_noop
from catalog.store.drafts import Draft, draft_import
from catalog.store.pending import StoredSerial, last_imports, load, numbers_of
from catalog.transfer.batches import Broken, Ready, Skipped, prepare, read_batches
from catalog.transfer.harvest.client import Item
from catalog.transfer.importing import Importer
from catalog.transfer.options import Options

#: Each record that is read counts as one of these.
RESULTS = ("created", "updated", "unchanged", "skipped", "failed", "deleted", "clashes")

_ACTOR = store.Actor("(harvest)", may_add=True, may_change=True, may_delete=True, may_authorise=True)
_LONGEST_IDENTIFIER = 500
#: A shorter number is a counter, such as another Keytitle's id, and means nothing here.
_RECORD_NUMBER = re.compile(r"(?:^|[:/=])([0-9A-Za-z-]{8,40})$").search
_NO_RECORD = Message(gettext_noop("The response holds no PICA or MARC record at this place."))
_NO_IDENTIFIER = Message(gettext_noop("The record's identifier is missing or too long."))
_CLASH = gettext_noop("Serial %(id)s was edited here. The source's version is in the review queue.")
_RENUMBERED = gettext_noop("This was serial %(id)s, which stays as it is. The record now has other numbers.")


class Incoming(NamedTuple):
    identifier: str
    deleted: bool = False
    draft: Draft | None = None
    damage: Message | None = None

    @property
    def digest(self) -> str:
        return self.draft.digest if self.draft and not self.deleted else HarvestedItem.DELETED

    @property
    def is_foreign(self) -> bool:
        """In no format that a harvest reads."""
        return self.damage is _NO_RECORD


def read(item: Item) -> Incoming:
    """It needs no database, so it is done before the write lock is taken."""
    if not 0 < len(item.identifier) <= _LONGEST_IDENTIFIER:
        return Incoming(item.identifier[:80], damage=_NO_IDENTIFIER)
    stream = io.BytesIO(b"<collection>%s</collection>" % item.metadata)
    try:
        found = [one for raw in read_batches(stream, None, lambda _: None) for one in prepare(raw, Options())]
    except UnreadableFileError:
        found = []
    match found:
        case [Ready(draft=draft, deleted=delete)]:
            return Incoming(item.identifier, item.deleted or delete, draft)
        case _ if item.deleted:
            return Incoming(item.identifier, deleted=True)
        case [Broken(cause=cause), *_]:
            return Incoming(item.identifier, damage=cause)
        case [Skipped()]:
            return Incoming(item.identifier)
    return Incoming(item.identifier, damage=_NO_RECORD)


class PageWriter:
    """Use it for one page, under the write lock. ``on_remark`` gets an identifier and what to say of it."""

    def __init__(self, source: HarvestSource, on_remark: Callable[[str, Message], object]) -> None:
        self._source, self._on_remark = source, on_remark
        self._counts: Counter[str] = Counter()
        self._importer = Importer(
            _ACTOR,
            Options(note=source.url),
            on_failure=lambda _failure: None,
            workers=0,
            run=store.ImportRun(current=True),
        )

    def write(self, page: Sequence[Incoming]) -> Counter[str]:
        # Of two entries for one item, the later one holds.
        latest = list({one.identifier: one for one in page}.values())
        self._counts["unchanged"] += len(page) - len(latest)
        self._update([one for one in latest if not one.deleted])
        # Deletions go last, when it is known which serials live on under another identifier.
        for one in latest:
            if one.deleted:
                self._delete(one)
        return self._counts

    def _count(self, result: str, one: Incoming, remark: Message | None = None) -> None:
        self._counts[result] += 1
        if remark:
            self._on_remark(one.identifier, remark)

    def _update(self, records: Sequence[Incoming]) -> None:
        for one in records:
            if one.draft is None:
                self._count("failed" if one.damage else "skipped", one, one.damage)
        self._apply([(one, store.Change(one.draft)) for one in records if one.draft])

    def _delete(self, one: Incoming) -> None:
        serial = self._serial_to_delete(one)
        if serial is None:
            self._count("unchanged", one)
            return
        others = self._source.items.filter(serial=serial.id).exclude(identifier=one.identifier)
        if serial.deleted or others.exclude(digest=HarvestedItem.DELETED).exists():
            self._source.items.filter(identifier=one.identifier).update(digest=one.digest)
            if serial.deleted:
                Clash.objects.filter(serial=serial.id, origin=self._source.url).delete()
            self._count("unchanged", one)
            return
        self._apply([(one, store.Change(draft_import(serial.record, serial.source), delete=True))])

    def _serial_to_delete(self, one: Incoming) -> StoredSerial | None:
        """One that this source has not sent may have come from a dump of the same catalogue."""
        items = self._source.items
        keys: list[int | str] = [*items.filter(identifier=one.identifier).values_list("serial", flat=True)]
        if not keys and one.draft and not one.draft.numbered_by_content:
            # The record number decides: after a merge at the source, the ZDB-ID may be the survivor's.
            keys += numbers_of(one.draft)[-1:]
        if not keys and (number := _RECORD_NUMBER(one.identifier)):
            catalogue = items.order_by("identifier").values_list("serial__source", flat=True).first()
            keys.append(identifiers.address(number[1], catalogue or identifiers.DNB))
        return load(keys).get(keys[0]) if keys else None

    def _apply(self, changes: Sequence[tuple[Incoming, store.Change]]) -> None:
        known = self._source.items.filter(identifier__in=[one.identifier for one, _change in changes])
        earlier = {item.identifier: item for item in known}
        outcomes = self._importer.write([change for _one, change in changes])
        seen, settled = [], []
        for (one, _change), outcome in zip(changes, outcomes, strict=True):
            if isinstance(outcome, Message):
                self._count("failed", one, outcome)
                continue
            before, serial_id = earlier.get(one.identifier), outcome.serial_id
            if isinstance(outcome.refusal, store.ConflictError) and serial_id:
                self._clash(one, serial_id, before)
            elif outcome.refusal:
                self._count("failed", one, outcome.refusal.message)
                continue
            else:
                settled.append(serial_id)
                changed = outcome.status is not store.Status.UNCHANGED
                self._count("deleted" if one.deleted and changed else outcome.status.value, one)
                for notice in outcome.notices if changed else ():
                    self._on_remark(one.identifier, notice)
            if before and before.serial_id != serial_id:
                self._on_remark(one.identifier, Message(_RENUMBERED, {"id": before.serial_id}))
            if serial_id:
                item = HarvestedItem(identifier=one.identifier, serial_id=serial_id, digest=one.digest)
                item.source = self._source
                seen.append(item)
        Clash.objects.filter(serial__in=settled, origin=self._source.url).delete()
        HarvestedItem.objects.bulk_create(
            seen,
            update_conflicts=True,
            unique_fields=["source", "identifier"],
            update_fields=["serial", "digest"],
        )

    def _clash(self, one: Incoming, serial_id: int, before: HarvestedItem | None) -> None:
        if before and (before.serial_id, before.digest) == (serial_id, one.digest):
            self._count("unchanged", one)
            return
        Clash.objects.filter(serial=serial_id, origin=self._source.url).delete()
        draft = None if one.deleted else one.draft
        # The edit here was made to this very version, so the source has nothing new.
        if draft and last_imports([serial_id]).get(serial_id) == draft.content:
            self._count("unchanged", one)
            return
        Clash.objects.create(
            serial_id=serial_id,
            origin=self._source.url,
            content=draft.content if draft else "",
            catalogue=draft.source if draft else "",
        )
        self._count("clashes", one, Message(_CLASH, {"id": serial_id}))
