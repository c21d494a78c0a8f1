"""What a model has worked out from its row follows the row."""

import pytest

from catalog import store
from catalog.models import Revision, Serial
from catalog.record import description
from tests.issn.blocks import OPERATOR
from tests.records import record_of, stored

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize("fields", [None, ["content", "version"], ["version"]])
def test_a_refreshed_serial_does_not_undo_an_edit(fields):
    serial = stored(title="Alt")
    assert description.title(serial.record) == "Alt"
    store.save(OPERATOR, record_of(title="Neu"), serial.pk, 1)
    serial.refresh_from_db(fields=fields)
    saved = store.save(
        OPERATOR, serial.record.add(*record_of("4201 Notiz").all("037A")), serial.pk, serial.version
    )
    assert (saved.title, saved.version) == ("Neu", 3)


def test_a_version_that_is_loaded_late_brings_its_record():
    serial = Serial.objects.only("content").get(pk=stored(title="Alt").pk)
    assert description.title(serial.record) == "Alt"
    store.save(OPERATOR, record_of(title="Neu"), serial.pk, 1)
    assert (serial.version, description.title(serial.record)) == (2, "Neu")


def test_a_record_is_parsed_once_for_each_content():
    other = stored(title="Anderes")
    revision = Revision.objects.get(serial=stored())
    assert revision.record is revision.record
    revision.content = other.content
    assert revision.record == other.record


def test_a_refresh_forgets_the_findings_of_an_earlier_save():
    serial = stored("2010 1343-9006*(Kommentar)")
    assert serial.new_findings
    serial.refresh_from_db()
    assert not serial.new_findings


def test_a_refreshed_2005_shows_its_present_field():
    serial = stored("2005 2191-625X*Alt")
    row = serial.authorised_issns.get()
    assert row.authorisation.key_title == "Alt"
    store.save(OPERATOR, record_of("2005 2191-625X*Neu"), serial.pk, 1)
    row.refresh_from_db()
    assert row.authorisation.key_title == "Neu"
