"""The statements that write serials, derived rows and revisions: the same few for any size of batch."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from operator import attrgetter
from typing import Any, NamedTuple

from django.db import connection

from catalog.models import AuthorisedIssn, Revision, sql
from catalog.models.lookups import any_of, array
from catalog.record import rules
from catalog.record.tidying import UNSTORABLE
from catalog.store import clock
from catalog.store.derivation import AuthorisedRow, Columns, Derived, KeyRow, LinkRow, TitleRow
from catalog.store.pending import PendingChange
from catalog.store.rights import Actor

_STATE = ("version", "modified", "content", "deleted", "merged_into_id", "source")
_SERIAL = (*_STATE, "edited_locally", "import_run", "import_digests", *Columns._fields)
_UPDATE = (
    f"UPDATE catalog_serial SET ({', '.join(_SERIAL)}) = ({', '.join(['%s'] * len(_SERIAL))}),"
    " ever_ready_for_export = ever_ready_for_export OR %s WHERE id = %s"
)
# A tombstone always names the last survivor, so that no reader has to follow a chain.
_FOLLOW = "UPDATE catalog_serial SET merged_into_id = %s, modified = %s WHERE merged_into_id = %s"
_ANNOUNCE = (
    f"UPDATE catalog_serial SET ever_ready_for_export = true, modified = %s WHERE id = {any_of('bigint')}"
)
# Without content: the newest revision leaves that to its serial.
_REVISION = ("serial_id", "version", "action", "at", "actor", "user_id", "note")
_NEW_IDS = """
    SELECT nextval((SELECT pg_get_serial_sequence('catalog_serial', 'id')::regclass))
    FROM generate_series(1, %s)
"""
_MOST_DIGESTS = 20
# The position is stored as part of the id.
_AUTHORISED = [name for name in AuthorisedRow._fields if name != "position"]
_authorised_values = attrgetter(*_AUTHORISED)


class Derivation(NamedTuple):
    """A live serial's id, and all that follows from its record."""

    serial_id: int
    derived: Derived
    findings: Iterable[rules.Finding]


def _digests(pending: PendingChange) -> str:
    run, existing = pending.change.run, pending.existing
    if run is None:
        return ""
    earlier = existing.import_digests.split() if existing and existing.import_run == run.id else []
    return " ".join(earlier[-_MOST_DIGESTS:] + ([] if pending.change.delete else [pending.draft.digest]))


def columns_of(derived: Derived, *, deleted: bool) -> Columns:
    """A tombstone keeps its numbers, but no search finds it."""
    return derived.columns._replace(words="") if deleted else derived.columns


def _serial_row(pending: PendingChange, now: datetime) -> tuple[Any, ...]:
    change, draft = pending.change, pending.draft
    state = (pending.next_version, now, draft.content, change.delete, change.merge_into, draft.source)
    origin = (change.run is None, change.run.id if change.run else None, _digests(pending))
    if change.upgrade and (existing := pending.existing):
        origin = (existing.edited_locally, existing.import_run, existing.import_digests)
    return (
        *state,
        *origin,
        *columns_of(draft.derived, deleted=change.delete),
        draft.derived.ready_for_export,
    )


def _action(pending: PendingChange) -> str:
    change = pending.change
    if change.delete:
        return Revision.Action.MERGE.value if change.merge_into else Revision.Action.DELETE.value
    for applies, action in (
        (change.run, Revision.Action.IMPORT),
        (change.upgrade, Revision.Action.UPGRADE),
        (change.restore, Revision.Action.RESTORE),
        (change.revert, Revision.Action.REVERT),
        (pending.existing, Revision.Action.UPDATE),
    ):
        if applies:
            return action.value
    return Revision.Action.CREATE.value


def _revision_row(actor: Actor, pending: PendingChange, now: datetime) -> tuple[Any, ...]:
    note = UNSTORABLE.sub(" ", pending.change.note)
    return pending.serial_id, pending.next_version, _action(pending), now, actor.name, actor.user_id, note


def derived_rows(serials: Sequence[Derivation]) -> Iterator[tuple[str, Sequence[str], list[tuple[Any, ...]]]]:
    """Each table with its columns and rows. The serial's id comes first."""
    keys = [(one.serial_id, *row) for one in serials for row in one.derived.keys]
    yield "catalog_searchkey", ("serial_id", *KeyRow._fields), keys
    links = [(one.serial_id, *row) for one in serials for row in one.derived.links]
    yield "catalog_link", ("serial_id", *LinkRow._fields), links
    titles = [(one.serial_id, *row) for one in serials for row in one.derived.titles]
    yield "catalog_titlekey", ("serial_id", *TitleRow._fields), titles
    authorised = [
        (one.serial_id, one.serial_id * AuthorisedIssn.POSITIONS + row.position, *_authorised_values(row))
        for one in serials
        for row in one.derived.authorised
    ]
    yield "catalog_authorisedissn", ("serial_id", "id", *_AUTHORISED), authorised
    filed = {
        (one.serial_id, finding.rule, finding.field, finding.subject)
        for one in serials
        for finding in one.findings
        if rules.RULES[finding.rule].reviewed
    }
    yield "catalog_filedfinding", ("serial_id", "rule", "field", "subject"), list(filed)


def clear_derived(serial_ids: Sequence[int]) -> None:
    for table, _, _ in derived_rows([]) if serial_ids else ():
        sql.execute(f"DELETE FROM {table} WHERE serial_id = {any_of('bigint')}", [array(serial_ids)])


def insert_derived(serials: Sequence[Derivation]) -> None:
    for table, columns, rows in derived_rows(serials):
        sql.copy_into(table, columns, rows)


def announce_in_issn_set(serial_ids: Sequence[int]) -> None:
    """Have the OAI-PMH set's harvester fetch these serials. Their records and versions stay as they are."""
    if serial_ids:
        sql.execute(_ANNOUNCE, [clock.next_stamp(), array(serial_ids)])


def store(actor: Actor, batch: Sequence[PendingChange]) -> None:
    new = [pending for pending in batch if pending.existing is None]
    changed = [(pending.existing.id, pending) for pending in batch if pending.existing]
    now = clock.next_stamp()
    if new:
        for pending, pk in zip(new, sql.column(_NEW_IDS, [len(new)]), strict=True):
            pending.new_id = pk
    if changed:
        clear_derived([pk for pk, _ in changed])
        with connection.cursor() as cursor:
            cursor.executemany(_UPDATE, [(*_serial_row(pending, now), pk) for pk, pending in changed])
    for pk, pending in changed:
        if pending.change.merge_into:
            sql.execute(_FOLLOW, [pending.change.merge_into, now, pk])
    rows = [(pending.new_id, now, *_serial_row(pending, now)) for pending in new]
    sql.copy_into("catalog_serial", ("id", "created", *_SERIAL, "ever_ready_for_export"), rows)
    sql.copy_into("catalog_revision", _REVISION, [_revision_row(actor, pending, now) for pending in batch])
    live = [
        Derivation(pending.serial_id, pending.draft.derived, pending.draft.findings)
        for pending in batch
        if pending.serial_id and not pending.change.delete
    ]
    insert_derived(live)
