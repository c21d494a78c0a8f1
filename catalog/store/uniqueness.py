"""Rules that compare a record with the rest of the register."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from django.db.models import Q

from catalog.models import AuthorisedIssn
from catalog.record import fields, issn, titles
from catalog.record.authorised import authorisations
from catalog.record.messages import gettext_noop
from catalog.record.rules import Finding, Level, Rule
from catalog.store.derivation import AuthorisedRow
from catalog.store.matching import Known
from catalog.store.steps import Step

ISSN_TAKEN = Rule(
    "issn-taken",
    Level.ERROR,
    gettext_noop("Authorised ISSN on several serials"),
    gettext_noop("%(value)s already stands in field 2005 of “%(title)s”."),
)
KEY_TITLE_TAKEN = Rule(
    "key-title-taken",
    Level.ERROR,
    gettext_noop("Key title clash"),
    gettext_noop(
        "The key title “%(key_title)s” is taken by ISSN %(issn)s. Add a qualifier that tells them apart."
    ),
)
NUMBER_TAKEN = Rule(
    "number-taken",
    Level.ERROR,
    gettext_noop("ZDB-ID or record number is taken"),
    gettext_noop("The number in field %(tag)s already belongs to serial %(id)s, which may be a deleted one."),
)
NUMBER_NOT_ASSIGNED = Rule(
    "issn-not-assigned",
    Level.ERROR,
    gettext_noop("No number for /n/"),
    gettext_noop("/n/ cannot be given a number here. Assign the ISSN from the record's page."),
)


class _Holder(NamedTuple):
    serial_id: int | None
    title: str
    issn: str
    identity: str
    modified: datetime | None


def check_numbers(step: Step, known: Known) -> Iterator[Finding]:
    """Errors that not even an import can keep."""
    columns = step.draft.derived.columns
    for tag, number in (("2110", columns.zdb_id), ("0100", columns.address)):
        holder = known.get(number) if number else None
        if number and holder and holder.id != step.serial_id:
            yield NUMBER_TAKEN.about(tag, "0", number, id=holder.id)._replace(
                occurrence=1, other_serial=holder.id
            )
    for row in step.draft.derived.authorised:
        if row.issn == issn.NEXT_NUMBER:
            yield _at(NUMBER_NOT_ASSIGNED, row, "0", row.issn)


def _at(
    rule: Rule, row: AuthorisedRow, code: str, value: str, other: int | None = None, **params: str
) -> Finding:
    finding = rule.about(fields.AUTHORISED_ISSN.pica3, code, value, **params)
    return finding._replace(occurrence=row.position + 1, other_serial=other)


def _stored_holders(steps: Sequence[Step]) -> list[_Holder]:
    rows = [row for step in steps for row in step.draft.derived.authorised]
    if not rows:
        return []
    found = AuthorisedIssn.objects.filter(
        Q(issn__any_of={row.issn for row in rows})
        | Q(authorised=True, identity__any_of={row.identity for row in rows} - {""})
    ).values_list("serial", "serial__title", "issn", "identity", "serial__modified")
    # What the batch's own serials held before no longer counts.
    changing = {step.serial_id for step in steps}
    return [_Holder(*row) for row in found if row[0] not in changing]


def _is_old(step: Step, holder: _Holder, value: str) -> bool:
    """Whether the clash was there before this change."""
    if step.existing is None:
        return False
    # The survivor of a merge took the value over in the same instant in which this serial was deleted.
    if step.existing.merged_into_id and holder.serial_id == step.existing.merged_into_id:
        return False
    if step.existing.deleted and (holder.modified is None or holder.modified > step.existing.modified):
        return False
    entries = [entry for record in step.earlier_records for entry in authorisations(record)]
    return any(value in (entry.issn, entry.identity) for entry in entries)


def check_authorised_issns(steps: Sequence[Step]) -> None:
    """Add a finding to each step whose 2005 repeats another serial's ISSN or key title."""
    for step, finding, is_old in clashes(steps):
        if not is_old:
            step.findings.append(finding)


def clashes(steps: Sequence[Step]) -> Iterator[tuple[Step, Finding, bool]]:
    """Each such repetition, with whether an edit found it there."""
    holders: dict[str, list[tuple[Step | None, _Holder]]] = {}

    def hold(owner: Step | None, holder: _Holder) -> None:
        # An identity has no hyphen, so it never equals an ISSN.
        for value in filter(None, (holder.issn, holder.identity)):
            holders.setdefault(value, []).append((owner, holder))

    for stored in _stored_holders(steps):
        hold(None, stored)
    live = [step for step in steps if not step.change.delete]
    for step in live:
        for row in step.draft.derived.authorised:
            hold(
                step, _Holder(step.serial_id, step.draft.derived.columns.title, row.issn, row.identity, None)
            )

    for step in live:
        for row in step.draft.derived.authorised:
            key_title = titles.with_qualifier(row.key_title, row.qualifier)
            for rule, code, value in ((ISSN_TAKEN, "0", row.issn), (KEY_TITLE_TAKEN, "a", row.identity)):
                other = next((holder for owner, holder in holders.get(value, ()) if owner is not step), None)
                if other is None or value == issn.NEXT_NUMBER:
                    continue
                finding = _at(
                    rule,
                    row,
                    code,
                    value,
                    other.serial_id,
                    title=other.title,
                    issn=other.issn,
                    key_title=key_title,
                )
                yield step, finding, not step.change.run and _is_old(step, other, value)
