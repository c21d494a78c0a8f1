"""Checking the ledger against the records."""

from collections.abc import Iterator

from django.db import connection

from catalog import store
from catalog.record import issn
from issn.models import Block, LedgerEntry
from issn.numbers import ledger

_NOT_IN_LEDGER = """
    SELECT value, serial_id FROM catalog_searchkey
    WHERE index = 'ISS' AND value BETWEEN %s AND %s AND value ~ '^[0-9]{7}[0-9X]$'
    AND NOT EXISTS (SELECT FROM issn_ledgerentry WHERE issn = left(value, 4) || '-' || right(value, 4))
"""
# A number that was merged away with its serial is the survivor's. A generated 2005 claims nothing.
_ON_ANOTHER_SERIAL = """
    SELECT entry.issn, owner.id, held.serial_id FROM issn_ledgerentry entry
    JOIN catalog_serial owner ON owner.id = entry.serial_id
    JOIN catalog_authorisedissn held ON held.issn = entry.issn AND held.authorised
    WHERE entry.origin = ANY(%s)
    AND held.serial_id NOT IN (owner.id, coalesce(owner.merged_into_id, owner.id))
"""


def faults() -> Iterator[str]:
    with connection.cursor() as cursor:
        for block in Block.objects.all():
            cursor.execute(_NOT_IN_LEDGER, [issn.compact(block.first_issn), issn.compact(block.last_issn)])
            for value, serial_id in cursor.fetchall():
                if issn.is_valid(number := issn.hyphenated(value)):
                    yield f"ISSN {number}: serial {serial_id} holds it, but the ledger has it as free."
        cursor.execute(_ON_ANOTHER_SERIAL, [[origin.value for origin in LedgerEntry.GIVEN_HERE]])
        for number, owner, holder in cursor.fetchall():
            yield f"ISSN {number}: given to serial {owner}, but stands in field 2005 of serial {holder}."


def complete_ledger() -> int:
    """Enter the numbers of our blocks that records hold or held and the ledger lacks. Returns how many."""
    with store.writing():
        before = LedgerEntry.objects.count()
        for block in Block.objects.all():
            ledger.enter_older_uses(block)
        return LedgerEntry.objects.count() - before
