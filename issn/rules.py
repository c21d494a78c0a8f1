"""Rules for a number that a change brings into field 2005."""

from collections.abc import Iterator, Sequence

from catalog import store
from catalog.models import Serial
from catalog.record import issn, tags
from catalog.record.authorised import Authorisation, authorisations
from catalog.record.definitions import Role
from catalog.record.messages import gettext_noop
from catalog.record.rules import Finding, Level, Rule
from catalog.search import lookup
from issn.ledger import Ours, is_unclaimed
from issn.models import LedgerEntry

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
SECOND_ISSN = Rule(
    "second-issn",
    Level.ERROR,
    gettext_noop("Second valid ISSN"),
    gettext_noop(
        "This serial has the valid ISSN %(other)s. Close its period of validity before it gets another."
    ),
    reviewed=False,
)


def _successor(serial_id: int, steps: Sequence[store.Step]) -> int:
    """The serial that this one has become, through merges earlier or in these steps."""
    merges = {step.serial_id: step.change.merge_into for step in steps}
    seen = {serial_id}
    while into := merges.get(
        serial_id, Serial.objects.values_list("merged_into", flat=True).get(pk=serial_id)
    ):
        if into in seen:
            break
        seen.add(serial_id := into)
    return serial_id


def _check(
    step: store.Step, entry: Authorisation, steps: Sequence[store.Step], ours: Ours
) -> Iterator[Finding]:
    record, number = step.live_after, entry.issn
    changing = {other.serial_id for other in steps}
    for holder in lookup.holders([number], Role.CANCELLED)[:1]:
        if holder.pk not in changing:
            yield CANCELLED.about("2005", "0", number, title=holder.title)._replace(other_serial=holder.pk)
    if number not in ours:
        return
    spent = LedgerEntry.objects.filter(ordinal=issn.ordinal(number)).first()
    if spent and not is_unclaimed(spent):
        assert spent.serial_id is not None
        if step.serial_id not in (spent.serial_id, _successor(spent.serial_id, steps)):
            finding = SPENT.about("2005", "0", number, id=spent.serial_id, date=spent.at.date().isoformat())
            yield finding._replace(other_serial=spent.serial_id)
        return
    if spent and spent.serial_id != step.serial_id:
        yield WITHHELD.about("2005", "0", number)._replace(other_serial=spent.serial_id)
    valid = [other.issn for other in authorisations(record) if other.is_open and other.issn != number]
    if valid and not entry.valid_to:
        yield SECOND_ISSN.about("2005", "0", number, other=valid[0])


def check_new_numbers(steps: Sequence[store.Step]) -> None:
    for step in steps:
        # A number that a merge moves is not given anew.
        held = (step.live_before, *step.absorbed)
        before = [number for record in held for number in record.values(tags.AUTHORISED_ISSN, "0")]
        for occurrence, entry in enumerate(authorisations(step.live_after), 1):
            if issn.is_valid(entry.issn) and entry.issn not in before:
                found = _check(step, entry, steps, Ours())
                step.findings += [finding._replace(occurrence=occurrence) for finding in found]
