import pytest

from catalog import store
from catalog.editing.hints import duplicates_of
from catalog.record.links import Relation
from catalog.search.links import link_to
from tests.records import record_of, stored

pytestmark = pytest.mark.django_db


def test_the_same_issn_comes_before_the_same_title():
    titled, numbered = stored(title="Das @Lohnbüro"), stored("2010 1343-9006*")
    record = record_of("2010 1343-9006*", title="das Lohnbuero")
    assert duplicates_of(record) == [(numbered, "1343-9006"), (titled, "")]


def test_neither_itself_nor_a_deleted_serial_nor_an_incorrect_issn_counts():
    serial = stored("2010 1343-9006*")
    store.delete(store.Actor.operator(), stored().pk, 1)
    stored("2019 1343-9006*", title="Other")
    assert duplicates_of(serial.record, serial) == []


def test_a_linked_edition_is_no_duplicate_from_either_side():
    printed = stored()
    record = record_of(record_type="Obvz").add(link_to(printed, Relation.PARALLEL, printed.source))
    assert duplicates_of(record) == []
    store.save(store.Actor.operator(), record)
    assert duplicates_of(printed.record, printed) == []


def test_an_edition_named_by_its_issn_is_no_duplicate():
    stored("2010 1343-9006*")
    assert duplicates_of(record_of("2013 |p|1343-9006*", record_type="Obvz")) == []


def test_another_spelling_is_a_duplicate_but_not_another_section_or_body():
    hyphenated = stored(title="Imker-Kalender")
    assert duplicates_of(record_of(title="Imkerkalender")) == [(hyphenated, "")]
    stored("4005 *A*Sand", title="Dünen")
    report = stored("3100 Deichverband Nord", title="Jahresbericht")
    assert duplicates_of(record_of("4005 *B*Sand", title="Dünen")) == []
    assert duplicates_of(record_of("3100 Deichverband Süd", title="Jahresbericht")) == []
    assert duplicates_of(report.record) == [(report, "")]


def test_a_serial_with_an_authorised_key_title_is_a_duplicate_too():
    authorised = stored("2005 2191-3331*Torfbote", title="Torfbote")
    assert duplicates_of(record_of(title="Torfbote")) == [(authorised, "")]
