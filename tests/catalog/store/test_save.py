import hashlib

import pytest

from catalog import store
from catalog.models import AuthorisedIssn, FiledFinding, Serial
from catalog.record import Field, identifiers
from catalog.search.lookup import look_up
from tests.records import legacy, lines_of, record_of, stored

pytestmark = pytest.mark.django_db
OPERATOR = store.Actor.operator()


def edit(serial, record, actor=OPERATOR):
    return store.save(actor, record, serial.pk, serial.version)


def broken(call):
    with pytest.raises(store.RulesBrokenError) as refusal:
        call()
    return [finding.rule for finding in refusal.value.findings if finding.level == "error"]


def test_every_change_leaves_a_revision(cataloguer):
    first = stored(title="Erster Titel")
    second = edit(first, record_of(title="Zweiter Titel"), store.Actor.of(cataloguer))
    assert (second.version, second.title) == (2, "Zweiter Titel")
    assert [
        (revision.action, revision.actor, revision.record)
        for revision in second.revisions.order_by("version")
    ] == [
        ("create", "(operator)", first.record),
        ("update", "cataloguer", second.record),
    ]


def test_saving_the_same_record_changes_nothing():
    serial = stored("2010 2366-3510*")
    assert edit(serial, record_of("2010 2366-3510*")).version == 1


def test_a_new_serial_gets_a_record_number_and_keeps_it():
    serial = stored()
    number = identifiers.record_number(serial.record)
    assert number.startswith("KT")
    assert identifiers.record_number(edit(serial, record_of(title="Neu")).record) == number


def test_text_is_stored_as_nfc_and_issns_with_their_hyphen():
    serial = store.save(
        OPERATOR, record_of(title="Lohnbu\u0308ro").add(Field("005A", (("0", "issn 0160791x"),)))
    )
    assert lines_of(serial.record)[2:] == ["2010 0160-791X*", "4000 Lohnbüro"]


def test_a_stale_version_is_refused():
    serial = stored()
    edit(serial, record_of(title="Zuerst"))
    with pytest.raises(store.StaleVersionError):
        edit(serial, record_of(title="Danach"))
    assert Serial.objects.get().title == "Zuerst"


@pytest.mark.parametrize("serial_id", [999_999, 10**30])
def test_an_unknown_serial(serial_id):
    with pytest.raises(store.NotFoundError):
        store.save(OPERATOR, record_of(), serial_id, 1)


def test_a_legacy_error_stays_editable_but_a_new_one_is_refused():
    serial = legacy("2010 2366-3511*")
    serial = edit(serial, record_of("2010 2366-3511*", title="Neu"))
    assert list(FiledFinding.objects.values_list("rule", "subject")) == [("issn-check-digit", "2366-3511")]
    assert broken(lambda: edit(serial, record_of("2010 2366-3511*", "2010 2366-3512*"))) == [
        "issn-check-digit"
    ]
    edit(serial, record_of("2019 2366-3511*"))
    assert not FiledFinding.objects.exists()


def test_only_new_legacy_content_gets_a_warning():
    serial = edit(legacy("2010 geh."), record_of("2010 geh.", "2010 (kostenfrei)"))
    assert [(finding.rule, finding.subject) for finding in serial.new_findings] == [
        ("legacy-subfield", "kostenfrei")
    ]


@pytest.mark.parametrize("character", ["\x00", "\x1e", "\n", "\ud800"])
def test_a_control_character_is_refused(character):
    record = record_of().add(Field("005I", (("0", f"2191-625X{character}1"), ("a", f"a{character}b"))))
    assert "control-character" in broken(lambda: store.save(OPERATOR, record))


def test_an_issn_or_key_title_cannot_be_taken_twice():
    stored("2005 2191-625X*Das @Blatt (Bonn)")
    assert broken(lambda: stored("2005 2191-625X*Anderes")) == ["issn-taken"]
    assert broken(lambda: stored("2005 2191-3331*das blatt, Bonn")) == ["key-title-taken"]
    assert stored("2005 2191-3331*Das @Blatt (Köln)").version == 1


def test_a_clash_within_one_batch_stores_nothing():
    changes = [store.Change(record_of(f"2005 {number}*Blatt")) for number in ("2191-625X", "2191-3331")]
    assert broken(lambda: store.save_all(OPERATOR, changes)) == ["key-title-taken"]
    assert not Serial.objects.exists()


def test_a_clash_that_an_import_let_in_blocks_no_edit():
    stored("2005 2191-625X*Blatt")
    serial = legacy("2005 2191-625X*Blatt", title="Doppelt")
    assert edit(serial, record_of("2005 2191-625X*Blatt", title="Geändert")).version == 2
    assert not serial.findings.exists()


@pytest.mark.parametrize("line", ["2110 2655303-X", "0100 010000011"])
def test_a_zdb_id_or_record_number_belongs_to_one_serial(line):
    stored(line)
    assert broken(lambda: stored(line)) == ["number-taken"]


def test_derived_rows_follow_the_record():
    serial = edit(stored("2005 2191-625X*Alt"), record_of("2005 1432-8313*Der @Schmuck (Bonn) <1997-2001>"))
    row = AuthorisedIssn.objects.get()
    assert (row.issn, row.shown_key_title, row.valid_from, row.valid_to) == (
        "1432-8313",
        "Der Schmuck (Bonn)",
        1997,
        2001,
    )
    assert row.authorisation.field == serial.record.first("005I")
    assert look_up("2191-625X")["matches"] == []


def test_a_preview_stores_nothing():
    outcome = store.preview(OPERATOR, record_of("2010 2366-3511*"))
    assert [finding.rule for finding in outcome.findings] == ["issn-check-digit"]
    assert store.preview(OPERATOR, record_of()).status == "created"
    assert not Serial.objects.exists()


def test_a_row_cannot_be_saved_past_the_write_path():
    with pytest.raises(TypeError, match=r"catalog\.store"):
        stored().save()


@pytest.mark.parametrize("line", ["098P $T{}$aText", "098M $T003$V{}"])
def test_carried_text_of_any_length_fits_the_indexes(line):
    incompressible = hashlib.shake_128().hexdigest(4000)
    assert incompressible in stored("0100 12", line.format(incompressible)).content
