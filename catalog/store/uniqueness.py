"""Rules that compare a record with the rest of the register."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from catalog.formats.pica import normalized
from catalog.models import sql
from catalog.models.lookups import any_of, array
from catalog.record import Record, fields, heading, issn, titles
from catalog.record.authorised import authorisations
from catalog.record.messages import gettext_noop
from catalog.record.rules import Finding, Level, Rule
from catalog.store.changes import Change
from catalog.store.derivation import AuthorisedRow
from catalog.store.pending import Known, PendingChange, load, pending_edit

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


class _Use(NamedTuple):
    """A serial's use of an authorised ISSN and its key title."""

    serial_id: int | None
    content: str
    issn: str
    identity: str
    modified: datetime | None


def check_numbers(pending: PendingChange, known: Known) -> Iterator[Finding]:
    """Errors that not even an import can keep."""
    columns = pending.draft.derived.columns
    for tag, number in (("2110", columns.zdb_id), ("0100", columns.address)):
        other = known.get(number) if number else None
        if number and other and other.id != pending.serial_id:
            yield NUMBER_TAKEN.about(tag, "0", number, id=other.id)._replace(
                occurrence=1, other_serial=other.id
            )
    for row in pending.draft.derived.authorised:
        if row.issn == issn.NEXT_NUMBER:
            yield _at(NUMBER_NOT_ASSIGNED, row, "0", row.issn)


def _at(
    rule: Rule, row: AuthorisedRow, code: str, value: str, other: int | None = None, **params: str
) -> Finding:
    finding = rule.about(fields.AUTHORISED_ISSN.pica3, code, value, **params)
    return finding._replace(occurrence=row.position + 1, other_serial=other)


# The limit rules out a join that reads every serial, which tempts a planner that has no statistics yet.
_STORED_USES = f"""
    SELECT held.serial_id, serial.content, held.issn, held.identity, serial.modified
    FROM catalog_authorisedissn held,
        LATERAL (SELECT content, modified FROM catalog_serial WHERE id = held.serial_id LIMIT 1) serial
    WHERE held.issn = {any_of("text")} OR held.authorised AND held.identity = {any_of("text")}
"""


def _stored_uses(batch: Sequence[PendingChange]) -> list[_Use]:
    rows = [row for pending in batch for row in pending.draft.derived.authorised]
    if not rows:
        return []
    issns, identities = {row.issn for row in rows}, {row.identity for row in rows} - {""}
    found = sql.rows(_STORED_USES, [array(issns), array(identities)])
    # What the batch's own serials held before no longer counts.
    changing = {pending.serial_id for pending in batch}
    return [use for use in map(_Use._make, found) if use.serial_id not in changing]


def _is_old(pending: PendingChange, use: _Use, value: str) -> bool:
    """Whether the clash was there before this change."""
    if pending.existing is None:
        return False
    # The survivor of a merge took the value over in the same instant in which this serial was deleted.
    if pending.existing.merged_into_id and use.serial_id == pending.existing.merged_into_id:
        return False
    if pending.existing.deleted and (use.modified is None or use.modified > pending.existing.modified):
        return False
    entries = [entry for record in pending.earlier_records for entry in authorisations(record)]
    return any(value in (entry.issn, entry.identity) for entry in entries)


def clashes(batch: Sequence[PendingChange]) -> Iterator[tuple[PendingChange, Finding, bool]]:
    """Each ISSN or key title that another serial has too, and whether that was so before the edit."""
    uses: dict[str, list[tuple[PendingChange | None, _Use]]] = {}

    def register(owner: PendingChange | None, use: _Use) -> None:
        # An identity has no hyphen, so it never equals an ISSN.
        for value in filter(None, (use.issn, use.identity)):
            uses.setdefault(value, []).append((owner, use))

    for stored in _stored_uses(batch):
        register(None, stored)
    live = [pending for pending in batch if not pending.change.delete]
    for pending in live:
        for row in pending.draft.derived.authorised:
            register(
                pending,
                _Use(pending.serial_id, pending.draft.content, row.issn, row.identity, None),
            )

    for pending in live:
        for row in pending.draft.derived.authorised:
            key_title = titles.with_qualifier(row.key_title, row.qualifier)
            for rule, code, value in ((ISSN_TAKEN, "0", row.issn), (KEY_TITLE_TAKEN, "a", row.identity)):
                other = next((use for owner, use in uses.get(value, ()) if owner is not pending), None)
                if other is None or value == issn.NEXT_NUMBER:
                    continue
                finding = _at(
                    rule,
                    row,
                    code,
                    value,
                    other.serial_id,
                    title=heading.full_title(normalized.deserialise(other.content)),
                    issn=other.issn,
                    key_title=key_title,
                )
                yield pending, finding, not pending.change.run and _is_old(pending, other, value)


def inherited_clashes(record: Record, serial_id: int, version: int) -> list[Finding]:
    """The authorised ISSNs and key titles that the stored serial shares with others, and ``record`` keeps."""
    pending = pending_edit(Change(record, serial_id, version), load([serial_id]))
    return [] if pending.refusal else [finding for _, finding, is_old in clashes([pending]) if is_old]
