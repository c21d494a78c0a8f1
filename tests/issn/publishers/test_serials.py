import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from catalog import store
from catalog.editing import linking, merging, new_records
from catalog.record import Field, tags
from catalog.record.links import Relation
from issn.models import Publisher
from issn.numbers import assignment, title_change
from issn.publishers import editing, names, publisher_of, serials_of, set_publisher
from tests.issn.blocks import OPERATOR, N, add_block, assigned, fresh
from tests.issn.publishers.cast import published
from tests.records import imported, legacy, record_of, stored

pytestmark = pytest.mark.django_db


def with_imprint(serial, name):
    serial = fresh(serial)
    imprint = Field.of(tags.PUBLICATION, ("p", "Bonn"), *([("n", name)] if name else []))
    old = serial.record.all(tags.PUBLICATION)
    record = serial.record.swap(old[0], imprint) if old else serial.record.add(imprint)
    store.write_all(OPERATOR, [store.Change(record, serial.pk, serial.version)])


def house():
    return editing.create(OPERATOR, {"name": "The House"})


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        ("Müller & Söhne GmbH & Co. KG", "MUELLER UND SOEHNE", True),
        ("Kunstverein Bonn e.V.", "Kunstverein Bonn e. V", True),
        ("Example Press, Inc.", "example-press Ltd", True),
        ("Ediciones Luna S.L.", "Ediciones Luna", True),
        ("AG Bildung", "Bildung", False),
        ("Verlag A", "Verlag B", False),
        ("AG", "KG", False),
        ("***", "+++", False),
    ],
)
def test_names(first, second, same):
    assert (names.key(first) == names.key(second)) is same


def test_every_way_to_a_number_gives_the_same_publisher(block):
    serials = [
        published("Eins", "Musterverlag GmbH"),
        stored("2005 /n/*Zwei", "4030 Bonn : MUSTERVERLAG", title="Zwei"),
        stored(f"2005 {N[5]}*Drei", "4030 Bonn : Musterverlag KG", title="Drei"),
        legacy(f"2005 {N[6]}*Vier", "4030 Bonn : Musterverlag.", title="Vier"),
    ]
    publisher = Publisher.objects.get()
    assert (publisher.name, set(serials_of(publisher))) == ("Musterverlag GmbH", set(serials))


def test_a_foreign_or_merely_mentioned_number_gives_none(block):
    legacy("2005 1343-9006*Fremd", "4030 Tokyo : Fremd")
    legacy(f"2010 {N[3]}*", "4030 Bonn : Erwähnt")
    assert not Publisher.objects.exists()


def test_without_an_imprint_it_is_the_issuing_body_or_unknown(block):
    assert publisher_of(assigned("Eins", "3100 Turnverein Bonn")).name == "Turnverein Bonn"
    assert (
        publisher_of(assigned("Zwei", "3100 Turnverein Bonn", "4030 Bonn : Selbstverl.")).name
        == "Turnverein Bonn"
    )
    nameless = assigned("Drei")
    assert publisher_of(nameless).unknown
    assert publisher_of(published("Vier", "[s.n.]")) == publisher_of(nameless)
    with_imprint(nameless, "Gefunden")
    assert publisher_of(nameless).name == "Gefunden"


def test_a_block_that_comes_after_its_records():
    serial = legacy(f"2005 {N[2]}*Alt", "4030 Bonn : Altverlag")
    assert publisher_of(serial) is None
    add_block()
    assert publisher_of(serial).name == "Altverlag"


def test_imports_ask_for_publishers_by_the_batch_and_only_for_our_numbers(block):
    def queries(numbers):
        records = [record_of(f"2005 {one}*T {one}", f"4030 Bonn : Haus {one}", title=one) for one in numbers]
        with CaptureQueriesContext(connection) as captured:
            imported(*records)
        return sum("issn_publish" in query["sql"] for query in captured)

    assert queries(["1343-9006", "0028-0836"]) == 0
    assert queries(N[:2]) == queries(N[2:]) > 0
    assert Publisher.objects.count() == 10


def test_a_serial_follows_its_imprint_only_to_another_name(block):
    serial, chosen = published("Eins", "Musterverlag"), house()
    set_publisher(OPERATOR, [serial], chosen)
    for name in ("Musterverlag GmbH", ""):
        with_imprint(serial, name)
        assert publisher_of(serial) == chosen
    with_imprint(serial, "Käufer")
    assert publisher_of(serial).name == "Käufer"


def test_a_serial_that_awaits_its_number_follows_its_imprint_too(block):
    serial = stored("4030 Bonn : The House", title="Eins")
    set_publisher(OPERATOR, [serial], house())
    with_imprint(serial, "Käufer")
    assert publisher_of(serial).name == "Käufer"


def test_a_duplicate_that_awaits_its_number_hands_its_publisher_on(block):
    duplicate, survivor = stored(title="Eins"), stored(title="Eins und zwei")
    set_publisher(OPERATOR, [duplicate], chosen := house())
    merging.merge(OPERATOR, (survivor.pk, survivor.version), (duplicate.pk, duplicate.version))
    assert list(serials_of(chosen)) == [survivor]


def test_a_former_name_still_leads_to_its_publisher(block):
    publisher = publisher_of(published("Eins", "Alter Name"))
    editing.update(OPERATOR, publisher.pk, {"name": "Neuer Name"})
    assert (
        publisher_of(published("Zwei", "Alter Name"))
        == publisher_of(published("Drei", "Neuer Name"))
        == publisher
    )


def test_a_later_title_and_a_new_edition_keep_the_chosen_publisher(block):
    serial, chosen = published("Eins", "Musterverlag"), house()
    set_publisher(OPERATOR, [serial], chosen)
    edition = store.save(OPERATOR, new_records.for_edition(serial.record))
    linking.link(OPERATOR, serial, edition, Relation.PARALLEL)
    assert publisher_of(edition) is None
    assignment.assign(OPERATOR, edition.pk, "Eins", "Internet")
    later = title_change.change_title(OPERATOR, serial.pk, "Zwei", 2026).serial
    assert set(serials_of(chosen)) == {serial, edition, later}


def test_an_edition_with_another_imprint_has_its_own(block):
    serial, edition = published("Eins", "Musterverlag"), stored("4030 Bonn : Netzhaus", record_type="Obvz")
    linking.link(OPERATOR, serial, edition, Relation.PARALLEL)
    assignment.assign(OPERATOR, edition.pk)
    assert publisher_of(edition).name == "Netzhaus"


def test_the_publisher_goes_with_the_number_to_the_survivor_of_a_merge(block):
    duplicate, survivor = published("Eins", "Musterverlag"), stored("4030 Bonn : Muster", title="Eins")
    publisher = publisher_of(duplicate)
    merging.merge(OPERATOR, (survivor.pk, survivor.version), (duplicate.pk, duplicate.version))
    assert list(serials_of(publisher)) == [survivor]
    assert publisher_of(fresh(duplicate)) == publisher


def test_a_survivor_keeps_its_own_publisher(block):
    duplicate, survivor = stored("4030 Bonn : Anderer", title="Eins"), published("Eins", "Musterverlag")
    set_publisher(OPERATOR, [duplicate], other := house())
    merging.merge(OPERATOR, (survivor.pk, survivor.version), (duplicate.pk, duplicate.version))
    assert (publisher_of(survivor).name, list(serials_of(other))) == ("Musterverlag", [])


def test_only_the_centre_moves_a_serial(block, cataloguer):
    with pytest.raises(store.NotAllowedError):
        set_publisher(store.Actor.of(cataloguer), [published("Eins", "Musterverlag")], house())
