"""Making a restored backup show in the change feeds, with new versions and tombstones for what it undid.

The backup's records win, but ids, versions and stamps go on from the replaced register's. So an old
entity tag matches nothing new, and feeds deliver the restore like any other change.
"""

from typing import Any, NamedTuple

from catalog.models import Revision, Rewind, sql
from catalog.record import Record
from catalog.store import clock, tables
from catalog.store.derivation import Columns, derive
from catalog.store.rights import Actor

_REMEMBER = """
    CREATE TEMPORARY TABLE replaced_serial ON COMMIT DROP AS
    SELECT s.id, s.version, created, modified, source, ever_ready_for_export, title, at,
        md5(s.content) AS digest
    FROM catalog_serial s LEFT JOIN catalog_revision r ON (r.serial_id, r.version) = (s.id, s.version);
    CREATE TEMPORARY TABLE replaced_rewind ON COMMIT DROP AS TABLE catalog_rewind;
    ANALYZE replaced_serial
"""
_COMPARE = """
    SELECT count(*) > 0, coalesce(bool_or(s.version > old.version), false)
    FROM catalog_serial s JOIN replaced_serial old USING (id, created)
"""
_KEEP_REWINDS = "INSERT INTO catalog_rewind SELECT * FROM replaced_rewind ON CONFLICT DO NOTHING"
_SPAN_AHEAD = "SELECT min(modified), max(modified) FROM replaced_serial WHERE modified >= %s"
_REVISE = """
    INSERT INTO catalog_revision (serial_id, version, action, at, actor, note)
    SELECT id, version, %(action)s, %(now)s, %(actor)s, note FROM changed
"""
# Those whose last version in the replaced register is not in the backup's history.
_SET_BACK = f"""
    WITH changed AS (
        UPDATE catalog_serial s SET version = greatest(s.version, old.version) + 1, modified = %(now)s,
            ever_ready_for_export = s.ever_ready_for_export OR old.ever_ready_for_export
        FROM replaced_serial old WHERE old.id = s.id AND NOT EXISTS (
            SELECT FROM catalog_revision r
            WHERE (r.serial_id, r.version, r.at) = (old.id, old.version, old.at)
            AND md5(coalesce(r.content, s.content)) = old.digest
        ) RETURNING s.id, s.version, %(note)s::text AS note
    ) {_REVISE}
"""
# A merge or a rewind moves a stamp without a new version, and the backup may be the later of the two.
_STAMP_THE_REST = """
    UPDATE catalog_serial s SET modified = %(now)s
    WHERE modified <> %(now)s
    AND NOT EXISTS (SELECT FROM replaced_serial WHERE (id, modified) = (s.id, s.modified))
"""
_ADD_TOMBSTONES = f"""
    WITH changed AS (
        SELECT id, version + 1 AS version, created, source, ever_ready_for_export,
            '' AS content, %(note)s::text || ': ' || title AS note
        FROM replaced_serial old WHERE NOT EXISTS (SELECT FROM catalog_serial WHERE id = old.id)
    ), tombstones AS (
        INSERT INTO catalog_serial (
            id, version, created, source, ever_ready_for_export, content, modified, deleted, edited_locally,
            import_digests, {", ".join(Columns._fields)}
        ) SELECT id, version, created, source, ever_ready_for_export, content, %(now)s, true, true,
            '', {", ".join(f"%({name})s" for name in Columns._fields)} FROM changed
    ) {_REVISE}
"""


class Comparison(NamedTuple):
    #: The backup and the replaced register have a serial in common.
    related: bool
    backup_has_later_versions: bool


class Undone(NamedTuple):
    changed: int = 0
    created: int = 0


def remember_serials() -> None:
    """Call it before the tables are replaced, and the other functions later in the same transaction."""
    sql.execute(_REMEMBER)


def compare_with_replaced() -> Comparison:
    return Comparison(*sql.rows(_COMPARE)[0])


def record_restore(actor: Actor, made: str) -> Undone:
    """Give a new version to each serial that the backup sets back, and a tombstone to each that it lacks."""
    sql.execute(_KEEP_REWINDS)
    now = clock.next_stamp()
    [(first, last)] = sql.rows(_SPAN_AHEAD, [now])
    if first:
        Rewind.objects.create(at=now, first=first, last=last)
    common: dict[str, Any] = {"now": now, "actor": actor.name, "action": Revision.Action.BACKUP.value}
    changed = sql.execute(_SET_BACK, common | {"note": f"As in the backup of {made}"})
    sql.execute(_STAMP_THE_REST, common)
    empty = tables.columns_of(derive(Record(), ""), deleted=True)._asdict()
    created = sql.execute(_ADD_TOMBSTONES, common | empty | {"note": f"Not in the backup of {made}"})
    return Undone(changed, created)
