"""Entering numbers in the ledger. A number of ours is spent once any record has held it, in any role."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from itertools import islice
from typing import NamedTuple

from django.db.models import Q
from django.utils import timezone

from catalog import store
from catalog.models import Revision, SearchKey
from catalog.record import Record, description, issn, record_type
from catalog.record.authorised import Authorisation, authorisations
from catalog.record.definitions import Role
from catalog.record.tidying import UNSTORABLE
from issn.models import Block, LedgerEntry

Origin = LedgerEntry.Origin
_BATCH = 2_000


class Ours:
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
    assigned: frozenset[str] = frozenset()


def _entries(use: _Use, ours: Ours) -> Iterator[LedgerEntry]:
    for held in description.held_issns(use.record):
        if held.number not in ours:
            continue
        # What a machine copied from 2010 may be a misprint, and must not bar the number's own serial.
        given = held.role is Role.AUTHORISED
        yield LedgerEntry(
            ordinal=issn.ordinal(held.number),
            issn=held.number,
            origin=(Origin.ASSIGNED if held.number in use.assigned else use.origin) if given else Origin.SEEN,
            serial_id=use.serial_id,
            key_title=Authorisation(held.field).shown_key_title if given else "",
            medium=record_type.medium(use.record) if given else "",
            actor=use.actor,
            at=use.at,
        )


def is_unclaimed(entry: LedgerEntry) -> bool:
    """The number is not free, but the ledger does not know whose it is."""
    return entry.origin == Origin.SEEN or entry.serial_id is None


def _enter(uses: Iterable[_Use], ours: Ours) -> None:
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
    changing = ["origin", "serial", "key_title", "medium", "actor", "at"]
    LedgerEntry.objects.bulk_create(
        new.values(), _BATCH, update_conflicts=True, update_fields=changing, unique_fields=["ordinal"]
    )


def _use_of(actor: store.Actor, step: store.Step) -> _Use:
    assert step.serial_id is not None
    origin = Origin.IMPORTED if step.change.run else Origin.TYPED
    return _Use(
        step.serial_id, step.draft.record, actor.name, timezone.now(), origin, frozenset(step.assigned)
    )


def enter_steps(actor: store.Actor, steps: Sequence[store.Step]) -> None:
    """Enter what a batch of changes has stored."""
    if ours := Ours():
        concerned = [
            step
            for step in steps
            if any(issn.hyphenated(key.value) in ours for key in step.draft.derived.keys)
        ]
        _enter((_use_of(actor, step) for step in concerned), ours)


def enter_older_uses(block: Block) -> None:
    """Enter the numbers of a new block that records hold now, or held in any earlier version."""
    low, high = (issn.compact(number) for number in (block.first_issn, block.last_issn))
    holders = SearchKey.objects.filter(index=SearchKey.Index.ISSN, value__range=(low, high)).values("serial")
    prefixes = range(block.first // 1000, block.last // 1000 + 1)
    pattern = "|".join(f"{prefix:04d}-" for prefix in prefixes) if len(prefixes) <= 200 else "[0-9]{4}-"
    ours = Ours([block])
    # A serial that is still at version 1 has nothing in its history that its keys do not show.
    for condition in (Q(serial__version__gt=1, content__regex=pattern), Q(serial__in=holders)):
        revisions = Revision.objects.filter(condition).order_by("at").iterator(_BATCH)
        while batch := list(islice(revisions, _BATCH)):
            _enter(
                (_Use(one.serial_id, one.record, one.actor, one.at, Origin.IMPORTED) for one in batch), ours
            )


def enter_by_hand(actor: store.Actor, numbers: Iterable[str], note: str) -> list[str]:
    """Enter numbers that are spent although no record here shows it. Returns those that were new."""
    wanted = {issn.ordinal(number): number for number in numbers}
    known = set(LedgerEntry.objects.values_list("ordinal", flat=True))
    common = {
        "origin": Origin.ENTERED,
        "actor": actor.name,
        "at": timezone.now(),
        "note": UNSTORABLE.sub(" ", note),
    }
    new = [
        LedgerEntry(ordinal=ordinal, issn=wanted[ordinal], **common)
        for ordinal in sorted(wanted.keys() - known)
    ]
    return [entry.issn for entry in LedgerEntry.objects.bulk_create(new, _BATCH)]
