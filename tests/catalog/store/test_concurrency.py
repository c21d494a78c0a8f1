from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection

from catalog import store
from catalog.record import issn
from tests.records import record_of, stored

pytestmark = pytest.mark.django_db(transaction=True)


def at_once(count, action):
    barrier = Barrier(count)

    def attempt(number):
        barrier.wait()
        try:
            return type(action(number)).__name__
        except store.RefusedError as refusal:
            return type(refusal).__name__
        finally:
            connection.close()

    with ThreadPoolExecutor(count) as pool:
        return sorted(pool.map(attempt, range(1, count + 1)))


def test_of_several_edits_of_one_version_one_wins():
    serial = stored()
    outcomes = at_once(
        5, lambda n: store.save(store.Actor.operator(), record_of(title=f"Titel {n}"), serial.pk, 1)
    )
    assert outcomes == ["Serial", *["StaleVersionError"] * 4]


def test_of_several_claims_to_one_key_title_one_wins():
    assert at_once(5, lambda n: stored(f"2005 {issn.from_ordinal(n)}*Blatt")) == [
        *["RulesBrokenError"] * 4,
        "Serial",
    ]
