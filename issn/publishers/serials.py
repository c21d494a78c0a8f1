"""Whose each serial is.

A serial gets its publisher with its first number of ours. It moves when its record comes to name another
publisher, or when the centre moves it.
"""

from collections.abc import Collection, Iterable, Sequence

from django.db.models import Q, QuerySet

from catalog import store
from catalog.models import AuthorisedIssn, Serial
from catalog.record import issn
from catalog.record.messages import gettext_noop
from catalog.search.links import neighbours
from issn.models import Block, LedgerEntry, PublishedSerial, Publisher
from issn.publishers import names
from issn.refusals import require_centre

_BATCH = 2_000


def publisher_of(serial: Serial) -> Publisher | None:
    """None for a serial without a number of ours, unless the centre has given it a publisher."""
    return Publisher.objects.filter(published__serial=serial.merged_into_id or serial.pk).first()


def serials_of(publisher: Publisher) -> QuerySet[Serial]:
    """By title, without deleted ones."""
    theirs = Serial.objects.live().filter(published__publisher=publisher.merged_into_id or publisher.pk)
    return theirs.order_by("filing_title", "pk")


def _store(rows: Iterable[PublishedSerial]) -> None:
    PublishedSerial.objects.bulk_create(
        rows, _BATCH, update_conflicts=True, update_fields=["publisher", "name_key"], unique_fields=["serial"]
    )


def set_publisher(actor: store.Actor, serials: Iterable[Serial], publisher: Publisher) -> None:
    """Give the serials to this publisher, whatever their imprints say. The records stay as they are."""
    require_centre(actor)
    ids = {serial.pk for serial in serials}
    with store.writing():
        publisher = Publisher.objects.get(pk=publisher.pk).survivor
        current = Serial.objects.live().in_bulk(ids)
        if gone := ids - current.keys():
            raise store.ConflictError(gettext_noop("Serial %(id)s was deleted or merged."), id=min(gone))
        _store(
            PublishedSerial(serial=one, publisher=publisher, name_key=names.key(names.in_record(one.record)))
            for one in current.values()
        )


def _numbered_here(among: Collection[int] | None = None) -> set[int]:
    """The serials that have or had a number of ours in field 2005. One that is merely mentioned is not."""
    in_blocks = Q(pk__in=[])
    for block in Block.objects.all():
        in_blocks |= Q(issn__range=(block.first_issn, block.last_issn))
    holders = AuthorisedIssn.objects.filter(in_blocks, authorised=True)
    owners = LedgerEntry.objects.exclude(origin=LedgerEntry.Origin.SEEN).filter(serial__isnull=False)
    heirs = Serial.objects.filter(merged_into__isnull=False, published__isnull=False)
    if among is not None:
        holders, owners = holders.filter(serial__in=among), owners.filter(serial__in=among)
        heirs = heirs.filter(merged_into__in=among)
    return {
        *(pk for pk, number in holders.values_list("serial", "issn") if issn.is_valid(number)),
        *owners.values_list("serial", flat=True),
        *heirs.values_list("merged_into", flat=True),
    }


def _inherited(serials: Sequence[Serial], keys: dict[int, str]) -> dict[int, int]:
    """For each serial that has one to inherit, the publisher of its duplicate, edition or other title."""
    known = PublishedSerial.objects.filter(publisher__unknown=False)
    relatives = neighbours(serials)
    theirs = known.in_bulk({one.pk for some in relatives.values() for _, one in some})
    found = {}
    for pk, some in relatives.items():
        rows = (theirs[one.pk] for _, one in some if one.pk in theirs)
        if row := next((row for row in rows if row.name_key == keys[pk]), None):
            found[pk] = row.publisher_id
    merged = known.filter(serial__merged_into__in=serials).order_by("-pk")
    return found | dict(merged.values_list("serial__merged_into", "publisher"))


def _settle(ids: Collection[int]) -> int:
    """Returns how many of these serials got their first publisher."""
    serials = Serial.objects.live().in_bulk(ids)
    rows = PublishedSerial.objects.select_related("publisher").in_bulk(serials)
    named = {pk: names.in_record(serials[pk].record) for pk in sorted(serials)}
    keys = {pk: names.key(name) for pk, name in named.items()}
    open_ids = [pk for pk in named if pk not in rows or rows[pk].publisher.unknown]
    chosen = _inherited([serials[pk] for pk in open_ids], keys) if open_ids else {}
    changed = [pk for pk, row in rows.items() if row.name_key != keys[pk]]
    for pk in changed:
        # A record that no longer names anyone, or now names its publisher, gives no reason to move.
        if not keys[pk] or keys[pk] in rows[pk].publisher.name_keys:
            chosen.setdefault(pk, rows[pk].publisher_id)
    if by_name := sorted({*changed, *(named.keys() - rows.keys())} - chosen.keys()):
        publishers = names.find_or_create(named[pk] for pk in by_name)
        chosen |= {pk: publishers[keys[pk]].pk for pk in by_name}
    _store(PublishedSerial(serial_id=pk, publisher_id=one, name_key=keys[pk]) for pk, one in chosen.items())
    return len(chosen.keys() - rows.keys())


def follow_changes(batch: Sequence[store.PendingChange], mentioning: Sequence[store.PendingChange]) -> None:
    """For the write hook. ``mentioning`` are the changes whose records mention a number of ours.

    Only those can give a serial its first publisher. One that has a publisher need not have a number.
    """
    ids = {pending.change.merge_into or pending.serial_id or 0 for pending in mentioning}
    edited = {pending.existing.id for pending in batch if pending.existing}
    known = PublishedSerial.objects.filter(serial__in=ids | edited)
    due = {survivor or pk for pk, survivor in known.values_list("serial", "serial__merged_into")}
    if ids:
        due |= _numbered_here(ids)
    if due:
        _settle(due)


def _without_publisher() -> list[int]:
    ids = list(_numbered_here())
    # A number goes along to the serial that survives a merge.
    holders = Serial.objects.filter(pk__in=ids, merged_into__isnull=False).values("merged_into")
    lacking = Serial.objects.live().filter(Q(pk__in=ids) | Q(pk__in=holders), published=None)
    return list(lacking.order_by("pk").values_list("pk", flat=True))


def complete() -> int:
    """Give a publisher to every serial that has a number of ours and lacks one. Returns how many did."""
    with store.writing():
        ids = _without_publisher()
        return sum(_settle(ids[start : start + _BATCH]) for start in range(0, len(ids), _BATCH))
