"""Rules for the numbers that a change brings into field 2005, or takes out of it."""

from collections.abc import Iterator, Sequence

from catalog import store
from catalog.models import AuthorisedIssn, Serial
from catalog.record import Record, issn, tags
from catalog.record.authorised import Authorisation, authorisations
from catalog.record.definitions import Role
from catalog.record.messages import gettext_noop
from catalog.record.rules import Finding, Level, Rule
from catalog.search import lookup
from catalog.store.uniqueness import ISSN_TAKEN
from issn.models import Cancellation, LedgerEntry
from issn.numbers import key_titles, ledger

SPENT = Rule(
    "issn-spent",
    Level.ERROR,
    gettext_noop("ISSN was given to another serial"),
    gettext_noop("%(value)s was given to serial %(id)s on %(date)s. An ISSN is never used twice."),
    reviewed=False,
)
WITHHELD = Rule(
    "issn-withheld",
    Level.WARNING,
    gettext_noop("ISSN was withheld"),
    gettext_noop("%(value)s was withheld because it was already in use. Make sure that it is this serial's."),
    reviewed=False,
)
CANCELLED = Rule(
    "issn-cancelled",
    Level.ERROR,
    gettext_noop("ISSN is cancelled"),
    gettext_noop("%(value)s is on record as cancelled, in “%(title)s”."),
    reviewed=False,
)
NOT_ANOTHER_CENTRES = Rule(
    "issn-cancelled-elsewhere",
    Level.ERROR,
    gettext_noop("This centre's ISSN given as another centre's"),
    gettext_noop("%(value)s is one of this centre's numbers. Only the centre can cancel it, in field 2005."),
    reviewed=False,
)
SECOND_ISSN = Rule(
    "second-issn",
    Level.ERROR,
    gettext_noop("Second valid ISSN"),
    gettext_noop(
        "This serial has the valid ISSN %(other)s. Close its period of validity before it gets another. "
        "If one of the two was given in error, cancel that one."
    ),
    reviewed=False,
)
REVIVED = Rule(
    "issn-revived",
    Level.WARNING,
    gettext_noop("Cancelled ISSN is valid again"),
    gettext_noop("%(value)s was cancelled on %(date)s and is now valid again. Check the other editions too."),
    reviewed=False,
)
DROPPED = Rule(
    "issn-dropped",
    Level.WARNING,
    gettext_noop("Assigned ISSN is removed"),
    gettext_noop(
        "%(value)s was given by this centre and is no longer in field 2005. "
        "If it was ever made known, put it back and cancel it instead."
    ),
    reviewed=False,
)
MACHINE_ROMANISED = Rule(
    "key-title-romanised",
    Level.WARNING,
    gettext_noop("Key title was romanised by machine"),
    gettext_noop("The key title “%(value)s” was romanised by machine. Check it and correct it."),
    reviewed=False,
)
_LOST_IN_MERGE = gettext_noop(
    "This merge would lose %(issn)s, which this centre gave. Keep its field 2005, or cancel it first."
)


def _valid(record: Record) -> list[str]:
    return [entry.issn for entry in authorisations(record) if entry.is_open]


def _holders_in_2005(number: str, roles: Role) -> list[Serial]:
    """A cancelled number in 2010 is a cataloguer's statement, and binds the centre to nothing."""
    return [one for one in lookup.holders([number], roles) if number in ledger.numbers_in_2005(one.record)]


def _against_register(
    pending: store.PendingChange, number: str, changing: set[int | None]
) -> Iterator[Finding]:
    holders = [one for one in _holders_in_2005(number, Role.CANCELLED) if one.pk not in changing]
    if holders:
        finding = CANCELLED.about("2005", "0", number, title=holders[0].full_title)
        yield finding._replace(other_serial=holders[0].pk)
    elif cancellation := Cancellation.objects.filter(issn=number, serial=pending.serial_id).last():
        yield REVIVED.about("2005", "0", number, date=cancellation.at.date().isoformat())
    # The write path lets a clash stand that was there before, as one with a generated 2005 was.
    if number in pending.live_before.values(tags.AUTHORISED_ISSN, "0"):
        rows = AuthorisedIssn.objects.filter(issn=number, authorised=True).exclude(serial=pending.serial_id)
        if row := rows.first():
            finding = ISSN_TAKEN.about("2005", "0", number, title=row.serial.full_title)
            yield finding._replace(other_serial=row.serial_id)


def _against_ledger(pending: store.PendingChange, number: str) -> Iterator[Finding]:
    spent = LedgerEntry.objects.filter(ordinal=issn.ordinal(number)).first()
    if spent is None:
        return
    # A tombstone names the last survivor, however many merges there were.
    if (
        spent.serial
        and pending.existing
        and pending.existing.id in (spent.serial_id, spent.serial.merged_into_id)
    ):
        return
    if ledger.is_unclaimed(spent):
        finding = WITHHELD.about("2005", "0", number)
    else:
        finding = SPENT.about("2005", "0", number, id=spent.serial_id, date=spent.at.date().isoformat())
    yield finding._replace(other_serial=spent.serial_id)


def _is_given_anew(pending: store.PendingChange, entry: Authorisation) -> bool:
    """Entered or authorised by this change. A number that a merge moves is neither."""
    return not any(
        old.issn == entry.issn and (old.authorised or not entry.authorised)
        for record in (pending.live_before, *pending.absorbed)
        for old in authorisations(record)
    )


def _other_valid_issn(
    pending: store.PendingChange, entry: Authorisation, ours: ledger.OwnNumbers
) -> str | None:
    """The valid ISSN beside which, or in whose place, the change makes this one valid."""
    number, own = entry.issn, pending.existing.record if pending.existing else Record()
    if not entry.is_open or number in _valid(own):
        return None
    if number in pending.assigned:
        # Or else a repeated save with /n/ would overwrite the number that the first one got.
        kept = ledger.numbers_in_2005(pending.live_after)
        if lost := [other for other in _valid(own) if other not in kept]:
            return lost[0]
    together = {other for record in pending.absorbed if number in _valid(record) for other in _valid(record)}
    others = [other for other in _valid(pending.live_after) if other not in {number, *together}]
    # Older numbers, typed in as another source has them, may overlap each other.
    copied = number not in ours and number not in own.values(tags.AUTHORISED_ISSN, "0")
    return next((other for other in others if not copied or other in ours), None)


def _with_a_past(batch: Sequence[store.PendingChange]) -> set[str]:
    """The new numbers that register or ledger know already. Only these need queries of their own."""
    numbers = {
        entry.issn
        for pending in batch
        for entry in authorisations(pending.live_after)
        if issn.is_valid(entry.issn) and _is_given_anew(pending, entry)
    }
    if len(numbers) < 2:
        return numbers
    holders = lookup.holders(numbers, Role.AUTHORISED | Role.CANCELLED)
    return {
        *(number for holder in holders for number in ledger.numbers_in_2005(holder.record)),
        *Cancellation.objects.filter(issn__in=numbers).values_list("issn", flat=True),
        *LedgerEntry.objects.filter(pk__in=map(issn.ordinal, numbers)).values_list("issn", flat=True),
    }


def _about_entry(
    pending: store.PendingChange,
    entry: Authorisation,
    changing: set[int | None],
    ours: ledger.OwnNumbers,
    with_a_past: set[str],
) -> Iterator[Finding]:
    if _is_given_anew(pending, entry):
        if entry.issn in with_a_past:
            yield from _against_register(pending, entry.issn, changing)
            yield from _against_ledger(pending, entry.issn)
        if entry.authorised and key_titles.is_machine_romanised(pending.live_after, entry.key_title):
            yield MACHINE_ROMANISED.about("2005", "a", entry.shown_key_title)
    if other := _other_valid_issn(pending, entry, ours):
        yield SECOND_ISSN.about("2005", "0", entry.issn, other=other)


def _lost(pending: store.PendingChange, batch: Sequence[store.PendingChange]) -> list[str]:
    """Numbers given here that this change takes out of field 2005, and that no other 2005 keeps."""
    gone = set(ledger.numbers_in_2005(pending.live_before)) - set(ledger.numbers_in_2005(pending.live_after))
    if not gone:
        return []
    gone -= {number for other in batch for number in ledger.numbers_in_2005(other.live_after)}
    changing = {other.serial_id for other in batch}
    return [
        number
        for number in sorted(ledger.given_here(gone))
        if all(one.pk in changing for one in _holders_in_2005(number, Role.AUTHORISED | Role.CANCELLED))
    ]


def check_numbers(batch: Sequence[store.PendingChange]) -> None:
    changing, ours = {pending.serial_id for pending in batch}, ledger.OwnNumbers()
    with_a_past = _with_a_past(batch)
    for pending in batch:
        for occurrence, entry in enumerate(authorisations(pending.live_after), 1):
            if issn.is_valid(entry.issn):
                found = _about_entry(pending, entry, changing, ours, with_a_past)
                pending.findings += [finding._replace(occurrence=occurrence) for finding in found]
        for number in pending.live_after.values(tags.ISSN, "z"):
            if number in ours and number not in pending.live_before.values(tags.ISSN, "z"):
                pending.findings.append(NOT_ANOTHER_CENTRES.about("2010", "z", number))
        for number in _lost(pending, batch):
            if pending.change.merge_into or pending.absorbed:
                pending.refusal = store.ConflictError(_LOST_IN_MERGE, issn=number)
            elif not pending.change.delete:
                pending.findings.append(DROPPED.about("2005", "0", number))
