import pytest

from catalog import store
from catalog.record import Field
from catalog.record.links import Relation
from catalog.search.links import editions, link_to, neighbours, resolve_links
from tests.records import imported, legacy, record_of, stored

pytestmark = pytest.mark.django_db


def targets(serial):
    return [target for _, target in resolve_links([serial])[serial.pk]]


@pytest.mark.parametrize(("link", "number"), [("!010008896!", "0100 010008896"), ("$0874-6", "2110 8746")])
def test_a_link_resolves_whenever_its_target_arrives(link, number):
    serial = stored(f"4244 f#{link}")
    assert targets(serial) == [None]
    earlier = stored(number)
    assert targets(serial) == [earlier]
    assert neighbours([earlier]) == {earlier.pk: [(Relation.LATER, serial)]}
    store.delete(store.Actor.operator(), earlier.pk, 1)
    assert targets(serial) == [None]


def test_a_record_number_of_another_catalogue_is_no_target():
    imported(record_of("0100 010008896").add(Field("006G", (("0", "1"),))))
    assert targets(legacy("4243 !010008896!")) == [None]


def test_editions_are_joined_through_each_other():
    first = stored(title="Druck")
    second = store.save(
        store.Actor.operator(), record_of(title="Online").add(link_to(first, Relation.PARALLEL, "dnb"))
    )
    third = store.save(
        store.Actor.operator(), record_of(title="CD").add(link_to(second, Relation.PARALLEL, "dnb"))
    )
    assert editions(first) == [first, second, third]
