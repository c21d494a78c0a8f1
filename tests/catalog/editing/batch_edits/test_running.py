from datetime import timedelta

import pytest
from django.db import OperationalError
from django.utils import timezone

from catalog import store
from catalog.accounts.roles import Role, set_roles
from catalog.editing.batch_edits import control, running
from catalog.editing.batch_edits.field_edits import FieldEdit
from catalog.models import BatchEdit, Revision, Serial
from catalog.review import queue
from tests.catalog.transfer.uploads.steps import run_worker
from tests.records import legacy, lines_of, record_of, stored

NEW_PUBLISHER = ("publisher", "set", "Süd")


@pytest.fixture
def actor(cataloguer):
    return store.Actor.of(cataloguer)


@pytest.fixture
def small_steps(monkeypatch):
    monkeypatch.setattr(running, "STEP_SIZE", 2)


def serials(count):
    return [stored("4030 Kiel : Nord", title=f"Blatt {number}") for number in range(count)]


def worked(batch):
    running.run(batch.pk)
    batch.refresh_from_db()
    return batch


def previewed(actor, chosen, *edit):
    return worked(control.preview_field_edit(actor, [one.pk for one in chosen], FieldEdit.checked(*edit)))


def applied(actor, batch):
    return worked(control.start(actor, batch.pk))


def undone(actor, batch):
    return applied(actor, worked(control.preview_undo(actor, batch.pk)))


def now(serial):
    return Serial.objects.get(pk=serial.pk)


def edit_by_hand(serial, *edit):
    serial = now(serial)
    store.save(
        store.Actor.operator(), FieldEdit.checked(*edit).apply(serial.record), serial.pk, serial.version
    )


def remarks(batch):
    return {item.serial_id: str(item.remark) for item in batch.items.filter(status="skipped")}


def test_the_preview_changes_nothing_and_the_job_does_what_it_showed(actor, small_steps):
    chosen = [*serials(3), stored("4030 Ulm : Süd"), deleted := stored(title="Weg")]
    store.delete(store.Actor.operator(), deleted.pk, 1)
    batch = previewed(actor, chosen, *NEW_PUBLISHER)
    assert (batch.state, batch.counts()) == ("previewed", {"planned": 3, "unchanged": 1, "skipped": 1})
    assert now(chosen[0]).version == 1
    edit_by_hand(chosen[3], "publisher", "set", "West")
    batch = applied(actor, batch)
    assert (batch.state, batch.counts()) == ("done", {"changed": 3, "unchanged": 1, "skipped": 1})
    assert "4030 Ulm : West" in lines_of(now(chosen[3]).record)
    revision = Revision.objects.get(serial=chosen[0], version=2)
    assert "4030 Kiel : Süd" in lines_of(revision.record)
    assert (revision.actor, revision.note) == (
        "cataloguer",
        f"Batch edit {batch.pk}. Place and publisher › Publisher: set to “Süd”",
    )


def test_an_edit_since_the_preview_is_never_overwritten(actor):
    same_field, other_field = chosen = serials(2)
    batch = previewed(actor, chosen, *NEW_PUBLISHER)
    edit_by_hand(same_field, "publisher", "set", "West")
    edit_by_hand(other_field, "4201", "add", "Neu")
    assert remarks(applied(actor, batch)) == {same_field.pk: "Someone changed this field after the preview."}
    assert "4030 Kiel : West" in lines_of(now(same_field).record)
    assert {"4030 Kiel : Süd", "4201 Neu"} <= set(lines_of(now(other_field).record))


def test_a_change_that_breaks_a_rule_is_skipped_with_its_reason(actor):
    early, late = stored("1100 1950"), stored("1100 2010", title="Spät")
    batch = previewed(actor, [early, late], "first_year", "replace", "20", "2010")
    assert list(remarks(batch)) == [late.pk]
    assert "“20” is not a year" in remarks(batch)[late.pk]


def test_a_step_that_is_cut_off_is_done_once_when_the_job_resumes(actor, small_steps, monkeypatch):
    chosen = serials(5)
    batch = control.start(actor, previewed(actor, chosen, "4201", "add", "Neu").pk)
    running.step(batch.pk, "applying")

    def lose_the_database(items):
        raise OperationalError("the connection is lost")

    with monkeypatch.context() as patch:
        patch.setattr(running, "_save", lose_the_database)
        with pytest.raises(OperationalError):
            running.step(batch.pk, "applying")
    assert [now(one).version for one in chosen] == [2, 2, 1, 1, 1]
    assert worked(worked(batch)).counts() == {"changed": 5}
    assert [now(one).version for one in chosen] == [2] * 5


def test_a_stopped_batch_goes_on_until_it_is_undone(actor, centre, small_steps):
    chosen = serials(5)
    batch = control.start(actor, previewed(actor, chosen, *NEW_PUBLISHER).pk)
    for changed in (2, 4):
        control.start(actor, batch.pk)
        running.step(batch.pk, "applying")
        with pytest.raises(store.ConflictError):
            control.preview_undo(actor, batch.pk)
        control.stop(store.Actor.of(centre), batch.pk)
        assert (worked(batch).state, batch.counts()["changed"]) == ("stopped", changed)
    undone(actor, batch)
    assert [now(one).record for one in chosen] == [one.record for one in chosen]
    with pytest.raises(store.ConflictError):
        control.start(actor, batch.pk)


def test_the_job_has_the_rights_that_its_user_has_now(actor, cataloguer, centre):
    serial = stored("2005 1343-9006*Blatt")
    with pytest.raises(store.NotAllowedError):
        previewed(actor, [serial], "2005$t", "set", "1990-")
    batch = previewed(store.Actor.of(centre), [serial], "2005$t", "set", "1990-")
    with pytest.raises(store.NotAllowedError):
        control.start(actor, batch.pk)
    assert applied(store.Actor.of(centre), batch).counts() == {"changed": 1}
    assert "Only the ISSN centre" in remarks(control.preview_undo(actor, batch.pk))[serial.pk]

    batch = control.start(actor, previewed(actor, [serial], *NEW_PUBLISHER).pk)
    set_roles(cataloguer, [Role.READER])
    assert (worked(batch).state, now(serial).version) == ("stopped", 2)


def test_an_undo_keeps_later_edits_and_reports_those_of_the_same_field(actor):
    plain, other_field, same_field = chosen = serials(3)
    batch = applied(actor, previewed(actor, chosen, *NEW_PUBLISHER, "", True, "-2025"))
    edit_by_hand(other_field, "4201", "add", "Neu")
    edit_by_hand(same_field, "publisher", "set", "West")
    undo = undone(actor, batch)
    assert now(plain).record == plain.record
    assert now(other_field).record.without("037A") == other_field.record != now(other_field).record
    assert remarks(undo) == {same_field.pk: "This field was changed again after the batch edit."}
    assert Revision.objects.get(serial=plain, version=3).note.endswith(f"Undo batch edit {batch.pk}")
    assert control.preview_undo(actor, batch.pk).counts() == {"unchanged": 2, "skipped": 1}
    undone(actor, undo)
    assert "4035 Kiel : Nord$h-2025" in lines_of(now(plain).record)


@pytest.mark.parametrize(("selected", "step_size"), [(1, 25), (2, 25), (2, 1), (3, 1)])
def test_an_undo_sets_linked_serials_back_exactly(actor, monkeypatch, selected, step_size):
    monkeypatch.setattr(running, "STEP_SIZE", step_size)
    family = [
        legacy("0100 11", "2010 1343-9006*", "4243 Auch als$nim Netz!22!"),
        legacy("0100 22", "4243 Gedruckt!11!", "4243 Auf CD!33!", record_type="Obvz"),
        legacy("0100 33", "4243 Im Netz!22!", record_type="Sbvz"),
    ]
    batch = applied(actor, previewed(actor, family[:selected], "4243", "remove"))
    assert not remarks(batch)
    assert len(now(family[1]).record.all("039D")) == (1 if selected == 1 else 0)
    assert Revision.objects.get(serial=family[1], version=2).note.startswith(f"Batch edit {batch.pk}.")
    assert not remarks(undone(actor, batch))
    assert [now(one).record for one in family] == [one.record for one in family]


def test_fixes_spare_what_was_dismissed_and_can_be_undone(actor):
    wrong = legacy("0100 1", "2010 1343-9007*", "2010 0028-0837*")
    dismissed = legacy("0100 2", "2010 1343-9008*")
    queue.dismiss(actor, queue.Key("issn-check-digit", dismissed.pk, "2010", "1343-9008"), "As printed")
    assert control.preview_fixes(actor, [wrong.pk], "issn-taken").counts() == {"unchanged": 1}
    batch = applied(actor, control.preview_fixes(actor, [wrong.pk, dismissed.pk]))
    assert batch.counts() == {"changed": 1, "unchanged": 1}
    assert now(wrong).record.values("005B", "0") == ["1343-9007", "0028-0837"]
    undone(actor, batch)
    assert now(wrong).record == wrong.record


def test_the_size_is_bounded(actor):
    with pytest.raises(store.RefusedError, match="up to 10,000"):
        control.preview_fixes(actor, range(1, control.MOST_SERIALS + 2))


def test_a_lost_job_halts_its_batch_and_old_previews_go(actor):
    chosen = serials(1)
    batch = control.start(actor, previewed(actor, chosen, *NEW_PUBLISHER).pk)
    previewed(actor, chosen, *NEW_PUBLISHER)
    BatchEdit.objects.update(job_id=None, created=timezone.now() - timedelta(8))
    control.clear_old()
    assert list(BatchEdit.objects.values_list("pk", "state")) == [(batch.pk, "stopped")]


@pytest.mark.django_db(transaction=True)
def test_the_worker_previews_and_applies(actor, small_steps):
    records = [store.Change(record_of(title=f"Blatt {number}")) for number in range(5)]
    ids = [serial.pk for serial in store.save_all(actor, records)]
    batch = control.preview_field_edit(actor, ids, FieldEdit.checked(*NEW_PUBLISHER))
    assert batch.counts() == {"waiting": 5}
    run_worker()
    control.start(actor, batch.pk)
    run_worker()
    assert batch.counts() == {"changed": 5}
