import pytest

from catalog import store
from catalog.search.lookup import look_up
from catalog.search.results import Search
from tests.records import legacy, record_of, stored

pytestmark = pytest.mark.django_db
OPERATOR = store.Actor.operator()


def test_a_tombstone_is_not_found_until_it_is_restored():
    serial = stored("2010 2366-3510*", "2110 2655303-X")
    assert store.delete(OPERATOR, serial.pk, 1).record == serial.record
    assert look_up("2366-3510")["matches"] == []
    assert [Search(text).page().count for text in ("", "Testzeitschrift", "2655303-X")] == [0, 0, 0]
    restored = store.restore(OPERATOR, serial.pk, 2)
    assert list(restored.revisions.order_by("version").values_list("action", flat=True)) == [
        "create",
        "delete",
        "restore",
    ]
    assert len(look_up("2366-3510")["matches"]) == Search("Testzeitschrift").page().count == 1


def test_a_tombstone_cannot_be_edited():
    serial = store.delete(OPERATOR, stored().pk, 1)
    with pytest.raises(store.ConflictError, match="Restore"):
        store.save(OPERATOR, record_of(), serial.pk, 2)


def test_restoring_is_refused_if_the_key_title_was_taken_meanwhile():
    serial = store.delete(OPERATOR, stored("2005 2191-625X*Blatt").pk, 1)
    stored("2005 2191-3331*Blatt")
    with pytest.raises(store.RulesBrokenError, match="taken"):
        store.restore(OPERATOR, serial.pk, 2)


def test_a_record_with_old_errors_and_clashes_is_restored():
    stored("2005 2191-625X*Blatt")
    serial = store.delete(OPERATOR, legacy("2005 2191-625X*Blatt", "2010 2366-3511*").pk, 1)
    assert not store.restore(OPERATOR, serial.pk, 2).deleted
