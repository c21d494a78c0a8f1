"""Whose comparing findings may be different after some serials have changed."""

from collections.abc import Collection
from datetime import datetime

from django.db import connection

from catalog.formats.pica import normalized
from catalog.record import description, identifiers, indexing
from catalog.record.rules.content import LONGEST_RECORD_NUMBER
from catalog.review.comparisons import LINKS, OWN_KEY

_IDS = "ANY(%(ids)s::bigint[])"
# Every version that a survey may have seen: each one that a change after the watermark replaced.
_REPLACED = f"""
    SELECT replaced.content, serial.source FROM catalog_revision later
    JOIN catalog_revision replaced
        ON (replaced.serial_id, replaced.version) = (later.serial_id, later.version - 1)
    JOIN catalog_serial serial ON serial.id = later.serial_id
    WHERE later.serial_id = {_IDS} AND later.at > %(watermark)s
"""
_LINKING = f"""
    WITH number AS (
        SELECT unnest(ARRAY[zdb_id, address]) AS number FROM catalog_serial
        WHERE id = {_IDS} OR merged_into_id = {_IDS}
        UNION SELECT unnest(%(numbers)s::text[])
    )
    SELECT serial_id FROM catalog_link JOIN number ON target_zdb_id = number
    UNION SELECT serial_id FROM catalog_link JOIN number ON target_address = number
"""
_CONCERNED = f"""
    SELECT target FROM {LINKS} link WHERE serial_id = {_IDS} AND target IS NOT NULL
    UNION SELECT serial_id FROM catalog_surveyedfinding WHERE other_id = {_IDS}
    UNION SELECT serial_id FROM catalog_searchkey WHERE {OWN_KEY} AND value IN (
        SELECT value FROM catalog_searchkey WHERE {OWN_KEY} AND serial_id = {_IDS}
        UNION SELECT unnest(%(issns)s::text[])
    )
    UNION SELECT serial_id FROM catalog_authorisedissn
    WHERE issn IN (SELECT issn FROM catalog_authorisedissn WHERE serial_id = {_IDS})
    UNION SELECT serial_id FROM catalog_authorisedissn WHERE authorised AND identity IN (
        SELECT identity FROM catalog_authorisedissn WHERE authorised AND serial_id = {_IDS}
    )
"""


def _ids(sql: str, ids: Collection[int], **params: list[str]) -> set[int]:
    with connection.cursor() as cursor:
        cursor.execute(sql, {"ids": list(ids), **params})
        return {pk for (pk,) in cursor.fetchall()}


def _former_numbers(changed: Collection[int], watermark: datetime) -> tuple[set[str], set[str]]:
    """The identifiers and ISSNs that the serials had. One that is given up leaves no row to follow."""
    numbers, issns = set(), set()
    with connection.cursor() as cursor:
        cursor.execute(_REPLACED, {"ids": list(changed), "watermark": watermark})
        for content, source in cursor:
            record = normalized.deserialise(content)
            number = identifiers.record_number(record)[:LONGEST_RECORD_NUMBER]
            # A revision does not say which catalogue it came from, and a number too many does no harm.
            sources = {source, identifiers.source(record), identifiers.DNB, identifiers.K10PLUS}
            numbers |= {identifiers.address(number, one) for one in sources if number}
            numbers.add(identifiers.zdb_id(record) or "")
            issns |= set(map(indexing.number_key, description.own_issns(record)))
    return numbers - {""}, issns


def with_linking(ids: Collection[int], former_numbers: Collection[str] = ()) -> set[int]:
    """These serials, and those that link to them."""
    return {*ids, *_ids(_LINKING, ids, numbers=list(former_numbers))}


def affected(changed: Collection[int], watermark: datetime) -> set[int]:
    numbers, issns = _former_numbers(changed, watermark)
    # A link to a changed serial may now lead elsewhere, so its owner counts as changed too.
    moved = with_linking(changed, numbers)
    return moved | _ids(_CONCERNED, moved, issns=list(issns))
