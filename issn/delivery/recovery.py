"""Keeping deliveries through a restore: what has gone to the International Centre cannot be undone."""

from catalog.models import sql

_TABLES = ("issn_delivery", "issn_deliveredissn", "issn_baseline")


def remember() -> None:
    """Call it before the tables are replaced, and ``carry_over`` later in the same transaction."""
    for table in _TABLES:
        sql.execute(f"CREATE TEMPORARY TABLE replaced_{table} ON COMMIT DROP AS TABLE {table}")


def carry_over() -> int:
    """Only from a later state of the backup's own register. Returns how many deliveries the backup lacks."""
    sql.execute("DELETE FROM issn_baseline WHERE serial_id IN (SELECT serial_id FROM replaced_issn_baseline)")
    added = [
        sql.execute(f"INSERT INTO {table} SELECT * FROM replaced_{table} ON CONFLICT DO NOTHING")
        for table in _TABLES
    ]
    return added[0]
