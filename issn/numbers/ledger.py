"""The ledger of used numbers, and its audit. A number is used once any record has held it, in any role."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import datetime
from itertools import islice
from typing import NamedTuple

from django.db import connection
from django.db.models import BooleanField, ExpressionWrapper, F, Q
from django.utils import timezone

from catalog import store
from catalog.models import Revision, SearchKey, Serial, sql
from catalog.record import Record, description, indexes, issn, record_type, tags
from catalog.record.authorised import Authorisation, authorisations
from catalog.record.definitions import Role
from catalog.record.tidying import UNSTORABLE
from issn.models import Block, LedgerEntry, Release

Origin = LedgerEntry.Origin
_BATCH = 2_000


class OwnNumbers:
    """Tells whether a number lies in one of the centre's blocks."""

    def __init__(self, blocks: Iterable[Block] | None = None) -> None:
        self._ranges = [
            (block.first, block.last) for block in (Block.objects.all() if blocks is None else blocks)
        ]

    def __bool__(self) -> bool:
        return bool(self._ranges)

    def __contains__(self, number: str) -> bool:
        if not issn.is_well_formed(number):
            return False
        ordinal = issn.ordinal(number)
        return any(first <= ordinal <= last for first, last in self._ranges) and issn.is_valid(number)


def given_here(numbers: Iterable[str]) -> set[str]:
    """Those that the centre gave out through this register."""
    ordinals = [issn.ordinal(number) for number in numbers if issn.is_valid(number)]
    entries = LedgerEntry.objects.filter(ordinal__in=ordinals, origin__in=LedgerEntry.GIVEN_HERE)
    return set(entries.values_list("issn", flat=True))


def numbers_in_2005(record: Record) -> list[str]:
    """The cancelled ones too."""
    return [number for entry in authorisations(record) for number in (entry.issn, *entry.cancelled_issns)]


class _Use(NamedTuple):
    serial_id: int
    record: Record
    actor: str
    at: datetime
    #: The origin of a number in the record's field 2005, unless it is one of ``assigned``.
    origin: str
    assigned: Collection[str] = ()
    #: Numbers that the centre has released. That this record once mentioned them does not count.
    released: Collection[str] = ()


def _entries(use: _Use, ours: OwnNumbers) -> Iterator[LedgerEntry]:
    for held in description.held_issns(use.record):
        if held.number not in ours:
            continue
        # What a machine copied from 2010 may be a misprint, and must not bar the number's own serial.
        given = held.role is Role.AUTHORISED
        once_given = held.field.tag == tags.AUTHORISED_ISSN and held.code != "0"
        if held.number in use.released and not given and not once_given:
            continue
        yield LedgerEntry(
            ordinal=issn.ordinal(held.number),
            issn=held.number,
            origin=(Origin.ASSIGNED if held.number in use.assigned else use.origin) if given else Origin.SEEN,
            serial_id=use.serial_id,
            key_title=Authorisation(held.field).shown_key_title if given else "",
            medium=record_type.medium(use.record) if given else "",
            actor=use.actor,
            at=use.at,
            once_given=once_given,
        )


def is_unclaimed(entry: LedgerEntry) -> bool:
    """The number is not free, but the ledger does not know whose it is."""
    return entry.origin == Origin.SEEN or entry.serial_id is None


def _enter(uses: Iterable[_Use], ours: OwnNumbers) -> None:
    found = [entry for use in uses for entry in _entries(use, ours)]
    if not found:
        return
    known = LedgerEntry.objects.in_bulk({entry.ordinal for entry in found})
    new = {}
    for entry in found:
        earlier = known.get(entry.ordinal)
        if earlier is None or (is_unclaimed(earlier) and not is_unclaimed(entry)):
            entry.note = earlier.note if earlier else ""
            known[entry.ordinal] = new[entry.ordinal] = entry
        elif entry.once_given and is_mention(earlier):
            earlier.once_given = True
            new[entry.ordinal] = earlier
    _store(new.values())


def is_mention(entry: LedgerEntry) -> bool:
    """Records did no more than mention the number, so it may be released."""
    return entry.origin == Origin.SEEN and not entry.once_given


def _store(entries: Iterable[LedgerEntry]) -> None:
    changing = ["origin", "serial", "key_title", "medium", "actor", "at", "note", "once_given"]
    LedgerEntry.objects.bulk_create(
        entries, _BATCH, update_conflicts=True, update_fields=changing, unique_fields=["ordinal"]
    )


def _use_of(actor: store.Actor, pending: store.PendingChange) -> _Use:
    assert pending.serial_id is not None
    origin = Origin.IMPORTED if pending.change.run else Origin.TYPED
    return _Use(pending.serial_id, pending.draft.record, actor.name, timezone.now(), origin, pending.assigned)


def _concerns(pending: store.PendingChange, ours: OwnNumbers) -> bool:
    """Most records have none of our numbers, and need not be parsed."""
    return any(issn.hyphenated(key.value) in ours for key in pending.draft.derived.keys)


def free_numbers_in(batch: Sequence[store.PendingChange]) -> list[set[str]]:
    """For each change, the numbers that storing it would enter."""
    ours = OwnNumbers()
    by_change = [
        {held.number for held in description.held_issns(pending.draft.record) if held.number in ours}
        if ours and _concerns(pending, ours)
        else set()
        for pending in batch
    ]
    ordinals = {issn.ordinal(number) for numbers in by_change for number in numbers}
    spent = set(LedgerEntry.objects.filter(pk__in=ordinals).values_list("issn", flat=True))
    return [numbers - spent for numbers in by_change]


def enter_batch(actor: store.Actor, batch: Sequence[store.PendingChange]) -> list[store.PendingChange]:
    """Enter what a batch of changes has stored. Returns the changes that mention a number of ours."""
    ours = OwnNumbers()
    concerned = [pending for pending in batch if _concerns(pending, ours)] if ours else []
    _enter((_use_of(actor, pending) for pending in concerned), ours)
    return concerned


def enter_older_uses(block: Block) -> None:
    """Enter the numbers of a new block that records hold now, or held in any earlier version."""
    low, high = (issn.compact(number) for number in (block.first_issn, block.last_issn))
    holders = SearchKey.objects.filter(index=indexes.ISSN.stored_key, value__range=(low, high)).values(
        "serial"
    )
    prefixes = range(block.first // 1000, block.last // 1000 + 1)
    pattern = "|".join(f"{prefix:04d}-" for prefix in prefixes) if len(prefixes) <= 200 else "[0-9]{4}-"
    ours = OwnNumbers([block])
    released = set(Release.objects.values_list("issn", flat=True))
    is_live = ExpressionWrapper(Q(version=F("serial__version"), serial__deleted=False), BooleanField())
    # A serial that is still at version 1 has nothing in its history that its keys do not show.
    for condition in (Q(serial__version__gt=1, content__regex=pattern), Q(serial__in=holders)):
        revisions = Revision.objects.filter(condition).annotate(live=is_live).order_by("at").iterator(_BATCH)
        while batch := list(islice(revisions, _BATCH)):
            uses = (
                _Use(
                    one.serial_id,
                    one.record,
                    one.actor,
                    one.at,
                    Origin.IMPORTED,
                    released=() if one.live else released,
                )
                for one in batch
            )
            _enter(uses, ours)


def enter_by_hand(actor: store.Actor, numbers: Iterable[str], note: str) -> list[str]:
    """Enter numbers as spent for good, though no record here shows it. Returns those that were not before."""
    wanted = {issn.ordinal(number): number for number in numbers}
    settled = LedgerEntry.objects.exclude(origin=Origin.SEEN, once_given=False)
    common = {
        "origin": Origin.ENTERED,
        "actor": actor.name,
        "at": timezone.now(),
        "note": UNSTORABLE.sub(" ", note),
    }
    new = [
        LedgerEntry(ordinal=ordinal, issn=wanted[ordinal], **common)
        for ordinal in sorted(wanted.keys() - set(settled.values_list("ordinal", flat=True)))
    ]
    _store(new)
    return [entry.issn for entry in new]


_NOT_IN_LEDGER = """
    SELECT value, serial_id FROM catalog_searchkey
    WHERE index = 'ISS' AND value BETWEEN %s AND %s AND value ~ '^[0-9]{7}[0-9X]$'
    AND NOT EXISTS (SELECT FROM issn_ledgerentry WHERE issn = left(value, 4) || '-' || right(value, 4))
"""
# A number that was merged away with its serial is the survivor's. A generated 2005 claims nothing.
_ON_ANOTHER_SERIAL = """
    SELECT entry.issn, owner.id, held.serial_id FROM issn_ledgerentry entry
    JOIN catalog_serial owner ON owner.id = entry.serial_id
    JOIN catalog_authorisedissn held ON held.issn = entry.issn AND held.authorised
    WHERE entry.origin = ANY(%s)
    AND held.serial_id NOT IN (owner.id, coalesce(owner.merged_into_id, owner.id))
"""


def _missing() -> Iterator[tuple[str, int]]:
    """Each number of our blocks that the ledger has as free, with a serial that holds it."""
    for block in Block.objects.all():
        span = [issn.compact(block.first_issn), issn.compact(block.last_issn)]
        for value, serial_id in sql.rows(_NOT_IN_LEDGER, span):
            if issn.is_valid(number := issn.hyphenated(value)):
                yield number, serial_id


def enter_missing() -> None:
    """After an upgrade, which may find numbers in fields that were only carried. No entry changes."""
    ours, actor = OwnNumbers(), store.Actor.operator()
    for number, serial_id in list(_missing()):
        use = _Use(
            serial_id, Serial.objects.get(pk=serial_id).record, actor.name, timezone.now(), Origin.IMPORTED
        )
        found = [entry for entry in _entries(use, ours) if entry.issn == number]
        LedgerEntry.objects.bulk_create(found[:1], ignore_conflicts=True)


def faults() -> Iterator[str]:
    for number, serial_id in _missing():
        yield f"ISSN {number}: serial {serial_id} holds it, but the ledger has it as free."
    with connection.cursor() as cursor:
        cursor.execute(_ON_ANOTHER_SERIAL, [[origin.value for origin in LedgerEntry.GIVEN_HERE]])
        for number, owner, holder in cursor.fetchall():
            yield f"ISSN {number}: given to serial {owner}, but stands in field 2005 of serial {holder}."


def complete_ledger() -> int:
    """Enter the numbers of our blocks that records hold or held and the ledger lacks. Returns how many."""
    with store.writing():
        before = LedgerEntry.objects.count()
        for block in Block.objects.all():
            enter_older_uses(block)
        return LedgerEntry.objects.count() - before
