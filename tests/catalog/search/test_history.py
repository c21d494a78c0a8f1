import pytest

from catalog import store
from catalog.search import history
from tests.families import chain, title
from tests.records import stored

pytestmark = pytest.mark.django_db


def of(serial):
    return history.histories([serial])[serial.pk]


def test_a_chain_of_100_takes_three_queries(django_assert_num_queries):
    serials = chain(100)
    with django_assert_num_queries(3):
        found = of(serials[40])
    assert set(found.successions) == {(serials[at].pk, serials[at + 1].pk) for at in range(99)}
    assert not found.cut_short


def test_no_links_take_one_query(django_assert_num_queries):
    serial = stored()
    with django_assert_num_queries(1):
        assert list(of(serial).serials) == [serial.pk]


def test_a_long_history_keeps_the_nearest(monkeypatch):
    monkeypatch.setattr(history, "MOST_TITLES", 5)
    serials = chain(12)
    found = of(serials[6])
    assert set(found.serials.values()) == set(serials[4:9])
    assert found.cut_short


def test_a_cycle_ends_and_a_link_to_itself_is_left_out():
    first, second = title(1, later=[1, 2]), title(2, later=[1])
    assert set(of(first).successions) == {(first.pk, second.pk), (second.pk, first.pk)}


def test_a_merged_title_stands_for_its_successor_and_a_deleted_one_is_absent():
    first, double, kept, gone = title(1, later=[2, 4]), title(2), title(3), title(4)
    merge = store.Change(None, double.pk, 1, delete=True, merge_into=kept.pk)
    store.save_all(store.Actor.operator(), [merge, store.Change(None, gone.pk, 1, delete=True)])
    for serial in (first, kept):
        assert set(of(serial).successions) == {(first.pk, kept.pk), (first.pk, -1)}
