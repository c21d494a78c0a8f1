"""A dry run that gives the real run's outcomes, also where records depend on earlier ones.

The write path's own dry run compares each record with the register as it is. So what would have
been stored is noted in a temporary table. Records that share a number with others are then really
written, after those others, in a transaction that is rolled back. The write lock is held only for that.
"""

import pickle
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from typing import cast

from django.db import Error, transaction

from catalog import store
from catalog.models import sql
from catalog.store.drafts import Draft
from catalog.store.imports import issns_of
from catalog.store.pending import numbers_of


def _keys(draft: Draft, outcome: store.Outcome) -> set[str]:
    """Everything through which one record can affect another's outcome."""
    authorised = [value for row in draft.derived.authorised for value in (row.issn, row.identity)]
    serial = [f"#{outcome.serial_id}"] if outcome.serial_id else []
    return {key[:300] for key in (*numbers_of(draft), *issns_of(draft), *authorised, *serial) if key}


class DryRun:
    def __init__(self, actor: store.Actor, run: store.ImportRun) -> None:
        self._actor, self._run = actor, run
        self._table = f"pg_temp.dry_run_{run.id}"
        sql.execute(
            f"CREATE TABLE {self._table} (id bigserial, keys text[], change bytea);"
            f"CREATE INDEX ON {self._table} USING gin (keys) WITH (fastupdate = off)"
        )

    def write(self, changes: Sequence[store.Change]) -> list[store.Outcome]:
        drafts = [cast(Draft, change.record) for change in changes]
        with transaction.atomic():
            outcomes = store.write(self._actor, changes, dry_run=True)
            keys = [_keys(*pair) for pair in zip(drafts, outcomes, strict=True)]
            uses = Counter(key for some in keys for key in some)
            earlier, shared = self._earlier(set(uses))
            shared |= {key for key, count in uses.items() if count > 1}
            if dependent := [at for at, some in enumerate(keys) if some & shared]:
                with transaction.atomic():
                    store.write(self._actor, earlier)
                    for at, real in zip(
                        dependent, store.write(self._actor, [changes[at] for at in dependent]), strict=True
                    ):
                        outcomes[at] = real
                    transaction.set_rollback(True)
            noted = [
                (list(some), pickle.dumps(change))
                for change, outcome, some in zip(changes, outcomes, keys, strict=True)
                if outcome.status in (store.Status.CREATED, store.Status.UPDATED)
            ]
            sql.copy_into(self._table, ("keys", "change"), noted)
        return outcomes

    def close(self) -> None:
        # A lost connection has taken the table with it.
        with suppress(Error):
            sql.execute(f"DROP TABLE {self._table}")

    def _earlier(self, keys: set[str]) -> tuple[list[store.Change], set[str]]:
        """The noted records that these keys lead to, however indirectly, and all their keys."""
        found: dict[int, store.Change] = {}
        held: set[str] = set()
        asked: set[str] = set()
        query = f"SELECT DISTINCT noted.* FROM unnest(%s::text[]) AS key JOIN {self._table} AS noted"
        # A temporary table has no statistics, without which the planner may scan it for each batch.
        sql.execute("SET LOCAL enable_seqscan = off")
        while keys:
            for pk, its_keys, noted in sql.rows(f"{query} ON keys @> ARRAY[key]", [list(keys)]):
                found[pk] = pickle.loads(noted)  # Only this connection can write its temporary table.
                held.update(its_keys)
            asked |= keys
            keys = held - asked
        sql.execute("SET LOCAL enable_seqscan TO DEFAULT")
        return [found[pk] for pk in sorted(found)], held
