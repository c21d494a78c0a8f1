import pytest

from catalog import store
from catalog.models import Serial
from catalog.record import Field
from catalog.store.drafts import draft_import
from tests.records import imported, legacy, record_of

pytestmark = pytest.mark.django_db


def statuses(*records, **options):
    return [outcome.status for outcome in imported(*records, **options)]


@pytest.mark.parametrize("lines", [["2110 2655303-X"], ["0100 010000011"], []])
def test_importing_twice_changes_nothing(lines):
    assert statuses(record_of(*lines)) + statuses(record_of(*lines)) == ["created", "unchanged"]


def test_the_zdb_id_decides_in_any_spelling():
    legacy("0100 010000011", "2110 2655303-X")
    assert statuses(record_of("0100 868019771", "2110 2655303x", title="Neu")) == ["updated"]


def test_the_same_number_in_another_catalogue_is_another_serial():
    legacy("0100 868019771")
    assert statuses(record_of("0100 868019771").add(Field("007G", (("i", "GBV"), ("0", "1"))))) == ["created"]


def test_of_two_versions_in_one_file_the_last_stays_at_every_import():
    versions = [record_of("0100 1", title=title) for title in ("Alt", "Neu")]
    assert statuses(*versions) + statuses(*versions) == ["created", "updated", "unchanged", "unchanged"]
    assert Serial.objects.get().title == "Neu"


def test_a_local_edit_is_overwritten_only_when_told():
    serial = legacy("0100 1")
    store.save(store.Actor.operator(), record_of(title="Hier geändert"), serial.pk, 1)
    [outcome] = imported(record_of("0100 1", title="Dort geändert"))
    assert isinstance(outcome.refusal, store.ConflictError)
    assert Serial.objects.get().title == "Hier geändert"
    assert statuses(record_of("0100 1", title="Dort geändert"), overwrite=True) == ["updated"]
    assert statuses(record_of("0100 1", title="Wieder geändert")) == ["updated"]


def test_numbers_of_two_different_serials_fail_only_that_record():
    imported(record_of("0100 1"), record_of("2110 2655303-X"))
    assert statuses(record_of("0100 1", "2110 2655303-X"), record_of("0100 2")) == ["refused", "created"]


def test_2005_is_derived_only_from_a_valid_2010_where_it_is_allowed_and_absent():
    def derived(*lines, **options):
        return draft_import(record_of(*lines, **options), derive_2005=True).record.values("005I", "0")

    assert derived("2010 2366-3510*", "2010 2366-3511*") == ["2366-3510"]
    assert derived("2010 2366-3510*", record_type="Ab") == []
    assert derived("2010 2366-3510*", "2005 2191-625X*Blatt") == ["2191-625X"]


def test_a_batch_needs_no_more_queries_than_one_record(django_assert_max_num_queries):
    records = [
        record_of(f"0100 {n}", "2005 2191-625X*Blatt", "4243 !1!", "2010 2366-3511*") for n in range(50)
    ]
    with django_assert_max_num_queries(17):
        assert set(statuses(*records)) == {"created"}
