"""Finding serials by a number: an ISSN, a document number, a ZDB-ID or a record number."""

from datetime import datetime

from django.db import connection

from catalog.formats.base import Item, Stored
from catalog.formats.pica import normalized
from catalog.models import sql
from catalog.models.prepared import PreparedStatement
from catalog.record import description, identifiers, indexes, indexing, issn
from catalog.record.definitions import Role
from catalog.search.query import NUMBER_INDEXES, Query, Term

#: A number with more holders than this is searched for like a word, which reads only one page of them.
MOST_HOLDERS_READ = 10

_KEYS = "SELECT serial_id, roles FROM catalog_searchkey WHERE index = {} AND value {}"
# A merged serial stands for its successor.
_NAMED = "SELECT coalesce(merged_into_id, id) AS serial_id, 0 AS roles FROM catalog_serial WHERE {}"
_HOLDERS = {
    indexes.ZDB_ID: _NAMED.format("zdb_id = $1"),
    indexes.RECORD_NUMBER: _NAMED.format("address IN ($1, $2)"),
    None: _KEYS.format("$1", "= $2"),
}
_IDS = {index: PreparedStatement(f"{query} ORDER BY 1") for index, query in _HOLDERS.items()}
_RECORDS = {
    index: PreparedStatement(f"""
        SELECT id, roles, version, created, modified, source, content
        FROM ({query}) holder JOIN catalog_serial ON id = serial_id
        WHERE NOT deleted LIMIT {MOST_HOLDERS_READ + 1}
    """)
    for index, query in _HOLDERS.items()
}
# The best plan depends on how the number starts, so this one is not prepared.
_STARTING = _KEYS.format("%s", "LIKE %s ORDER BY value, serial_id")
_AFTER_ALL_ROLES = 2 * max(Role)


def _key(term: Term) -> str:
    return indexing.number_key((term.index is indexes.ISSN and issn.read(term.text)) or term.text)


def _is_truncated(term: Term) -> bool:
    if term.index is indexes.ISSN:
        return term.stem
    return term.index not in _HOLDERS and term.text.endswith("*") and bool(_key(term))


def _rows(statements: dict[indexes.Index | None, PreparedStatement], term: Term) -> list[list[str]]:
    if term.index is indexes.ZDB_ID:
        zdb_id = identifiers.read_zdb_id(term.text)
        return statements[term.index].rows(zdb_id) if zdb_id else []
    if term.index is indexes.RECORD_NUMBER:
        number = term.text if ":" in term.text else term.text.upper()
        sources = (identifiers.DNB, identifiers.K10PLUS)
        return statements[term.index].rows(*(identifiers.address(number, source) for source in sources))
    return statements[None].rows(term.index.stored_key, _key(term))


def _rank(roles: int) -> int:
    """The lowest flag is the most important role."""
    return roles & -roles


def hits(term: Term) -> dict[int, list[str]]:
    """The serials that hold a number, the best first, each with its reasons."""
    if _is_truncated(term):
        held = sql.rows(
            _STARTING, [term.index.stored_key, connection.ops.prep_for_like_query(_key(term)) + "%"]
        )
    else:
        held = [(int(pk), int(roles)) for pk, roles in _rows(_IDS, term)]
    if term.index is not indexes.ISSN:
        return {pk: [term.index.name] for pk, _ in held}
    return {pk: Role(roles).names for pk, roles in sorted(held, key=lambda row: (_rank(row[1]), row[0]))}


def public_holders(query: Query) -> list[Item] | None:
    """All hits of a search for a whole number, with one statement for each index that it may be meant for.

    Those that hold it as an ISSN come first, by role, and the others by id. None for any other query, and
    for a number with many holders.
    """
    if isinstance(query, Term):
        wanted: tuple[Query, ...] = (query,)
    elif query.operator == "or" and len(query.parts) <= len(NUMBER_INDEXES):
        wanted = query.parts
    else:
        return None
    whole = [
        one
        for one in wanted
        if isinstance(one, Term) and one.index in NUMBER_INDEXES and not _is_truncated(one)
    ]
    if len(whole) < len(wanted):
        return None
    ranked = []
    for term in whole:
        rows = _rows(_RECORDS, term)
        if len(rows) > MOST_HOLDERS_READ:
            return None
        for pk, roles, *columns in rows:
            rank = _rank(int(roles)) if term.index is indexes.ISSN else 0
            ranked.append((rank or _AFTER_ALL_ROLES, int(pk), columns))
    best = {pk: columns for _, pk, columns in sorted(ranked)}
    return [_public_item(pk, *columns) for pk, columns in best.items()]


def _public_item(pk: int, version: str, created: str, modified: str, source: str, content: str) -> Item:
    stored = Stored(
        pk, int(version), datetime.fromisoformat(created), datetime.fromisoformat(modified), source
    )
    return Item(description.public(normalized.deserialise(content)), stored)
