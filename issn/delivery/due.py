"""What is due for delivery: each record is compared with its baseline when it is saved.

The result is kept in ``DueIssn``, so the list costs nothing for the serials that are up to date.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence

from django.db.models import Exists, OuterRef, Q

from catalog import store
from catalog.formats.base import Item
from catalog.formats.marc.mapping import marc_of
from catalog.formats.pica import normalized
from catalog.formats.pica.pica3.records import changed_lines
from catalog.models import AuthorisedIssn, Revision, Serial
from catalog.record import Record, description, tags
from catalog.record.authorised import READY_FOR_EXPORT, authorisations, is_ready_for_export
from catalog.store.tables import announce_in_issn_set
from catalog.transfer.options import configured
from issn.models import Baseline, Cancellation, DueIssn, LedgerEntry
from issn.models.deliveries import Reason
from issn.numbers import ledger

_BATCH = 1_000
# These find a subfield of 2005 in normalized PICA+, so that other records need not be parsed.
_IN_2005 = f"(^|\x1e){tags.AUTHORISED_ISSN}[^\x1e]*\x1f"
_MARKED, _CANCELS = f"{_IN_2005}p{READY_FOR_EXPORT}[\x1e\x1f]", f"{_IN_2005}z"


def as_delivered(record: Record) -> Record:
    """Without staff remarks, and marked throughout, so that MARC has the network's elements."""
    marked = [entry.changed(export_code=READY_FOR_EXPORT).field for entry in authorisations(record)]
    return description.public(record).replace(tags.AUTHORISED_ISSN, marked)


def _marked(record: Record) -> list[str]:
    return [entry.issn for entry in authorisations(record) if entry.issn and entry.ready_for_export]


def _cancelled(record: Record) -> list[str]:
    return record.values(tags.AUTHORISED_ISSN, "z")


def baseline_record(baseline: Baseline) -> Record:
    """As this release reads it, so that an upgrade is no change."""
    return store.revived(baseline.pk, normalized.deserialise(baseline.content))


def _visible(serial: Serial, record: Record) -> object:
    """The MARC record, less its status and the time of its last change."""
    marc = marc_of(Item(as_delivered(record), serial.item(staff=True).stored), configured())
    return marc.leader[6:], [control for control in marc.controls if control[0] != "005"], marc.fields


def _differs(serial: Serial, baseline: Baseline) -> bool:
    if serial.deleted or baseline.deleted or not baseline.content:
        return serial.deleted != baseline.deleted or not serial.deleted
    if serial.content == baseline.content:
        return False
    return _visible(serial, serial.record) != _visible(serial, baseline_record(baseline))


def changes(serial: Serial) -> list[tuple[bool, str]]:
    """The PICA3 lines that differ from the delivered record, each with whether it was added."""
    baseline = getattr(serial, "baseline", None)
    if not (baseline and baseline.content):
        return []
    lines = changed_lines(as_delivered(baseline_record(baseline)), as_delivered(serial.record))
    return [(added, line.replace(f"$p{READY_FOR_EXPORT}", "")) for added, line in lines]


def status(number: str, record: Record) -> str:
    held = (description.status_of(entry, record) for entry in authorisations(record) if entry.issn == number)
    return next(held, "cancelled")


def _reasons(
    serial: Serial, baseline: Baseline | None, given: set[str], known: set[str], cancelled_here: set[str]
) -> dict[str, Reason]:
    """``given`` has the numbers given here, ``known`` those that were ever delivered."""
    record = Record() if serial.deleted else serial.record
    delivered = baseline.issns if baseline else []
    differs = baseline is not None and _differs(serial, baseline)
    reasons = {}
    for entry in authorisations(record):
        number = entry.issn
        if differs and number and (number in delivered or entry.ready_for_export):
            reasons[number] = Reason.CHANGED if number in known else Reason.NEW
        elif number in given and not entry.ready_for_export and status(number, record) == "authorised":
            reasons[number] = Reason.UNMARKED if number in known else Reason.NEW
    if not (baseline and differs):
        return reasons

    gone = Reason.MERGED if serial.merged_into_id else Reason.REMOVED
    for number in delivered:
        if number not in reasons:
            is_cancelled = number in cancelled_here or number in _cancelled(serial.record)
            reasons[number] = Reason.CANCELLED if is_cancelled else gone
    told = [] if baseline.deleted else _cancelled(normalized.deserialise(baseline.content))
    reasons |= {number: Reason.CANCELLED for number in _cancelled(record) if number in known - set(told)}
    # A record with no valid ISSN left is known by its cancelled ones.
    if not delivered and not reasons:
        reasons = {number: gone if serial.deleted else Reason.CHANGED for number in told if number in known}
    return reasons


def _key_title(number: str, serial: Serial, baseline: Baseline | None) -> str:
    for content in (serial.content, baseline.content if baseline else ""):
        for entry in authorisations(normalized.deserialise(content)):
            if entry.issn == number:
                return entry.shown_key_title
    return ""


def _numbers(serials: Iterable[Serial]) -> set[str]:
    return {number for serial in serials for number in ledger.numbers_in_2005(serial.record) if number}


def _ever_delivered(numbers: set[str]) -> set[str]:
    found = Baseline.objects.filter(issns_ever__overlap=list(numbers)).values_list("issns_ever", flat=True)
    return {number for held in found for number in held} if numbers else set()


def _baselines(serials: Sequence[Serial]) -> dict[int, Baseline]:
    return Baseline.objects.in_bulk([serial.pk for serial in serials])


def _rows(serials: Sequence[Serial]) -> Iterator[DueIssn]:
    baselines, numbers = _baselines(serials), _numbers(serials)
    given, known = ledger.given_here(numbers), _ever_delivered(numbers)
    cancelled = defaultdict(set)
    for pk, number in Cancellation.objects.filter(serial__in=serials).values_list("serial", "issn"):
        cancelled[pk].add(number)
    for serial in serials:
        baseline = baselines.get(serial.pk)
        reasons = _reasons(serial, baseline, given, known, cancelled[serial.pk])
        for pk, (number, reason) in enumerate(reasons.items(), serial.pk * AuthorisedIssn.POSITIONS):
            key_title = _key_title(number, serial, baseline)
            yield DueIssn(id=pk, serial=serial, issn=number, key_title=key_title, reason=reason)


def _refresh(serials: Sequence[Serial]) -> None:
    DueIssn.objects.filter(serial__in=serials).delete()
    DueIssn.objects.bulk_create(_rows(serials))


def _new_baseline(pk: int, record: Record, before: Baseline | None, *, deleted: bool) -> Baseline:
    earlier, ever = (before.issns, before.issns_ever) if before else ([], [])
    kept = [number for number in record.values(tags.AUTHORISED_ISSN, "0") if number in earlier]
    numbers = list(dict.fromkeys([*_marked(record), *kept]))
    return Baseline(
        serial_id=pk,
        content=normalized.serialise(description.public(record)),
        deleted=deleted,
        issns=[] if deleted else numbers,
        issns_ever=sorted({*ever, *numbers}),
    )


def _store(baselines: Sequence[Baseline]) -> None:
    changing = ["delivery", "content", "deleted", "issns", "issns_ever"]
    Baseline.objects.bulk_create(
        baselines, update_conflicts=True, update_fields=changing, unique_fields=["serial"]
    )


def settle(serials: Sequence[Serial], delivery_id: int) -> None:
    """These records have gone out as they are now."""
    before = _baselines(serials)
    baselines = [
        _new_baseline(one.pk, one.record, before.get(one.pk), deleted=one.deleted) for one in serials
    ]
    for baseline in baselines:
        baseline.delivery_id = delivery_id
    _store(baselines)
    _refresh(serials)


def _concerned(ids: Collection[int]) -> list[Serial]:
    """Those of these serials that can be due."""
    given = LedgerEntry.objects.filter(issn=OuterRef("issn"), origin__in=LedgerEntry.GIVEN_HERE)
    held = AuthorisedIssn.objects.filter(Exists(given), serial__id__any_of=ids)
    may_be_due = (
        Q(ever_ready_for_export=True)
        | Q(id__in=held.values("serial"))
        | Q(Exists(DueIssn.objects.filter(serial=OuterRef("pk"))))
        | Q(content__regex=_CANCELS)
    )
    return list(Serial.objects.filter(may_be_due, id__any_of=ids).defer("words"))


def _add_baselines(serials: Sequence[Serial], imported: Collection[int | None] = ()) -> None:
    """For numbers that enter the set other than by a delivery.

    A mark that is typed or imported says that the record has gone out as it stands. A delivered number
    that a merge or a cancellation brings along says the opposite: this record has to follow it.
    """
    have, baselines, joining = _baselines(serials), [], []
    live = [serial for serial in serials if not serial.deleted]
    known = _ever_delivered(_numbers(serial for serial in live if serial.pk not in have))
    for serial in live:
        marked = _marked(serial.record)
        if before := have.get(serial.pk):
            if set(marked) - set(before.issns) and not _differs(serial, before):
                baselines.append(_new_baseline(serial.pk, serial.record, before, deleted=False))
            continue
        takes_over = not known.isdisjoint([*marked, *_cancelled(serial.record)])
        if marked and (serial.pk in imported or not takes_over):
            baselines.append(_new_baseline(serial.pk, serial.record, None, deleted=False))
        elif takes_over or is_ready_for_export(serial.record):
            baselines.append(Baseline(serial_id=serial.pk))
            joining += [] if serial.ever_ready_for_export else [serial.pk]
    _store(baselines)
    announce_in_issn_set(joining)


def _may_matter(pending: store.PendingChange) -> bool:
    """An edit of a serial with no 2005, before or after, changes nothing that is due."""
    before = pending.existing.content if pending.existing else ""
    dies_or_returns = pending.change.delete or (pending.existing is not None and pending.existing.deleted)
    return dies_or_returns or tags.AUTHORISED_ISSN in before or tags.AUTHORISED_ISSN in pending.draft.content


def follow(batch: Sequence[store.PendingChange]) -> None:
    """Call it when these changes are stored and entered in the ledger."""
    ids = [pending.serial_id for pending in batch if pending.serial_id and _may_matter(pending)]
    if serials := ids and _concerned(ids):
        _add_baselines(serials, {pending.serial_id for pending in batch if pending.change.run})
        _refresh(serials)


def _batches(ids: Iterable[int]) -> Iterator[list[int]]:
    ordered = sorted(ids)
    return (ordered[start : start + _BATCH] for start in range(0, len(ordered), _BATCH))


def _without_baseline() -> Iterable[int]:
    return Serial.objects.filter(ever_ready_for_export=True, baseline=None).values_list("pk", flat=True)


def _candidates() -> set[int]:
    held = AuthorisedIssn.objects.filter(authorised=True).values_list("serial", flat=True)
    others = Serial.objects.filter(Q(ever_ready_for_export=True) | Q(content__regex=_CANCELS))
    return {*held, *others.values_list("pk", flat=True), *DueIssn.objects.values_list("serial", flat=True)}


def _adopt_history(ids: list[int]) -> None:
    """Release 0.1.0 kept no baselines. Its set served each record for as long as that was marked."""
    baselines: dict[int, Baseline] = {}
    revisions = Revision.objects.filter(serial__in=ids, content__regex=_MARKED).order_by("version")
    for revision in revisions.iterator():
        pk, deleted = revision.serial_id, revision.action in (Revision.Action.DELETE, Revision.Action.MERGE)
        baselines[pk] = _new_baseline(pk, revision.record, baselines.get(pk), deleted=deleted)
    Baseline.objects.bulk_create([baselines.get(pk) or Baseline(serial_id=pk) for pk in ids])
    # The set reported these as deleted, so its harvester has to fetch them again.
    unmarked = Serial.objects.filter(id__any_of=ids, deleted=False).exclude(content__regex=_MARKED)
    announce_in_issn_set(list(unmarked.values_list("pk", flat=True)))


def rebuild() -> None:
    """Work out again what is due, and make the baselines that a register of release 0.1.0 lacks."""
    with store.writing():
        for ids in _batches(_without_baseline()):
            _adopt_history(ids)
    for ids in _batches(_candidates()):
        with store.writing():
            serials = _concerned(ids)
            _add_baselines(serials)
            _refresh(serials)


def faults() -> Iterator[str]:
    """For ``verify``. The reason is left out: it can depend on what other serials have delivered since."""

    def wrong(ids: list[int]) -> set[int]:
        right = {(row.serial_id, row.issn) for row in _rows(_concerned(ids))}
        return {
            pk for pk, _ in right ^ set(DueIssn.objects.filter(serial__in=ids).values_list("serial", "issn"))
        }

    for pk in _without_baseline():
        yield f"Serial {pk}: it is marked for delivery, but what was delivered is not on record."
    for ids in _batches(_candidates()):
        if suspects := wrong(ids):
            # A save in between looks like a fault, so look again while no one writes.
            with store.writing():
                confirmed = sorted(wrong(list(suspects)))
            yield from (f"Serial {pk}: the list of what is due for delivery is wrong." for pk in confirmed)
