"""The rules that compare serials, each as one query that yields serial, field, subject and other serial.

``{examined}`` stands for a condition on ``serial_id``, and ``{near}`` for one that also admits the serials
that link to the examined ones.
"""

from catalog.record.definitions import OWN_NUMBER, Role
from catalog.record.links import ASIDE, Relation
from catalog.record.messages import gettext_noop
from catalog.record.rules import Level, Rule
from catalog.search.links import HOLDS_ISSN
from catalog.store.uniqueness import ISSN_TAKEN, KEY_TITLE_TAKEN

ISSN_SHARED = Rule(
    "issn-shared",
    Level.WARNING,
    gettext_noop("One ISSN on unrelated serials"),
    gettext_noop("%(value)s is also the ISSN of “%(title)s”, and no link joins the two."),
)
ISSN_L_DIFFERS = Rule(
    "issn-l-differs",
    Level.WARNING,
    gettext_noop("Editions disagree on the ISSN-L"),
    gettext_noop("The ISSN-L is %(value)s here, but the parallel edition “%(title)s” has another."),
)
LINK_DANGLING = Rule(
    "link-dangling",
    Level.NOTICE,
    gettext_noop("Dangling link"),
    gettext_noop("The link in field %(tag)s names %(value)s, which is not in the register."),
)

OWN_KEY = f"index = 'ISS' AND roles & {OWN_NUMBER.value} > 0"


def _live(holder: str) -> str:
    return f"""CASE WHEN NOT {holder}.deleted THEN {holder}.id WHEN {holder}.merged_into_id IS NOT NULL
        THEN (SELECT id FROM catalog_serial WHERE id = {holder}.merged_into_id AND NOT deleted) END"""


#: Links with their targets, as ``search.links.resolve_links`` finds them. An ISSN needs a single holder.
LINKS = f"""(
    SELECT link.*, coalesce({_live("by_zdb_id")}, {_live("by_address")}, (
        SELECT min(key.serial_id) FROM catalog_searchkey key
        JOIN catalog_serial holder ON holder.id = key.serial_id
        WHERE {HOLDS_ISSN} AND value = link.target_issn
            AND (link.target_zdb_id IS NULL OR holder.zdb_id IS NULL)
        HAVING count(*) = 1 AND min(key.serial_id) <> link.serial_id
    )) AS target
    FROM catalog_link link
    LEFT JOIN catalog_serial by_zdb_id ON by_zdb_id.zdb_id = link.target_zdb_id
    LEFT JOIN catalog_serial by_address ON by_address.address = link.target_address
)"""


def _repeated(column: str, condition: str) -> str:
    """Each holder names the oldest other one, so a value on n serials costs n rows and not n squared."""
    return f"""
        WITH held AS (
            SELECT DISTINCT {column} AS value, serial_id FROM catalog_authorisedissn
            WHERE {condition} AND {column} IN (SELECT {column} FROM catalog_authorisedissn WHERE {{examined}})
        ), oldest AS (
            SELECT value, (array_agg(serial_id ORDER BY serial_id))[1:2] AS ids
            FROM held GROUP BY value HAVING count(*) > 1
        )
        SELECT serial_id, '2005', left(value, 200),
            min(CASE serial_id WHEN ids[1] THEN ids[2] ELSE ids[1] END)
        FROM held JOIN oldest USING (value) WHERE {{examined}} GROUP BY 1, 3
    """


# A run of titles often keeps one ISSN, and each links only to the next. So holders count as related
# if links lead from one to the other through holders of the same number.
_SHARED = f"""
    WITH RECURSIVE shared AS (
        SELECT value FROM catalog_searchkey
        WHERE {OWN_KEY} AND value IN (SELECT value FROM catalog_searchkey WHERE {OWN_KEY} AND {{examined}})
        GROUP BY value HAVING count(*) > 1
    ), held AS (
        SELECT value, serial_id FROM catalog_searchkey JOIN shared USING (value) WHERE {OWN_KEY}
    ), joined AS MATERIALIZED (
        SELECT held.value, held.serial_id, link.target FROM held JOIN {LINKS} link USING (serial_id)
        WHERE EXISTS (
            SELECT FROM catalog_searchkey WHERE {OWN_KEY} AND value = held.value AND serial_id = link.target
        )
    ), edge AS MATERIALIZED (
        SELECT value, serial_id, target FROM joined UNION SELECT value, target, serial_id FROM joined
    ), reachable AS (
        SELECT value, serial_id, serial_id AS root FROM held
        UNION
        SELECT value, target, root FROM reachable JOIN edge USING (value, serial_id) WHERE target > root
    ), member AS (
        SELECT value, serial_id, min(root) AS family FROM reachable GROUP BY value, serial_id
    ), oldest AS (
        SELECT value, (array_agg(DISTINCT family ORDER BY family))[1:2] AS ids
        FROM member GROUP BY value HAVING count(DISTINCT family) > 1
    )
    SELECT serial_id, '', value, CASE family WHEN ids[1] THEN ids[2] ELSE ids[1] END
    FROM member JOIN oldest USING (value) WHERE {{examined}}
"""

# A record may also hold the ISSN-L of an earlier title, so editions disagree only if they share none.
_ISSN_LS = f"""
    WITH parallel AS MATERIALIZED (
        SELECT serial_id, target FROM {LINKS} link WHERE relation = '{Relation.PARALLEL.value}' AND {{near}}
    ), edge AS (
        SELECT serial_id, target FROM parallel UNION SELECT target, serial_id FROM parallel
    ), label AS (
        SELECT serial_id, array_agg(issn_l) AS issn_ls, min(issn_l) AS lowest FROM catalog_searchkey
        WHERE issn_l <> '' AND roles & {(OWN_NUMBER | Role.LINKING).value} > 0
            AND serial_id IN (SELECT serial_id FROM edge)
        GROUP BY serial_id
    )
    SELECT serial_id, '', left(own.lowest, 200), min(target)
    FROM edge JOIN label own USING (serial_id)
    JOIN (SELECT serial_id AS target, issn_ls FROM label) other USING (target)
    WHERE NOT own.issn_ls && other.issn_ls AND {{examined}} GROUP BY 1, 3
"""

_DANGLING = f"""
    SELECT DISTINCT serial_id, CASE relation WHEN '{Relation.PARALLEL.value}' THEN '4243' ELSE '4244' END,
        coalesce(target_zdb_id, target_address), NULL::bigint
    FROM {LINKS} link WHERE target IS NULL AND relation <> '{ASIDE}'
        AND coalesce(target_zdb_id, target_address) IS NOT NULL AND {{examined}}
"""

QUERIES = {
    ISSN_TAKEN.id: _repeated("issn", "TRUE"),
    KEY_TITLE_TAKEN.id: _repeated("identity", "authorised AND identity <> ''"),
    ISSN_SHARED.id: _SHARED,
    ISSN_L_DIFFERS.id: _ISSN_LS,
    LINK_DANGLING.id: _DANGLING,
}
