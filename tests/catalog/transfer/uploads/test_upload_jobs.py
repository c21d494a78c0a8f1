import threading
from datetime import timedelta

import pytest
from django.db import OperationalError, connection
from django.utils import timezone

from catalog import tasks
from catalog.accounts.roles import Role, set_roles
from catalog.models import Serial, Upload, UploadPiece
from catalog.tasks import process_upload
from catalog.transfer.importing import DatabaseLostError
from catalog.transfer.uploads import running
from catalog.transfer.uploads.reporting import ReportCollector
from config.tasks import resume_abandoned_jobs
from issn.letters import sending
from issn.tasks import send_letters
from tests.catalog.transfer.uploads.steps import (
    confirmed,
    pica3,
    previewed,
    run_worker,
    submitted,
    text,
    worked,
)

FILE = pica3(1, "Eins") + pica3(2, "Zwei") + pica3(3, "Drei")


@pytest.fixture
def after_first_batch(monkeypatch, batches_of_one):
    def arrange(action):
        save = ReportCollector.save

        def once(*arguments):
            monkeypatch.setattr(ReportCollector, "save", save)
            save(*arguments)
            action()

        monkeypatch.setattr(ReportCollector, "save", once)

    return arrange


def set_job(upload, status):
    with connection.cursor() as cursor:
        cursor.execute("UPDATE procrastinate_jobs SET status = %s WHERE id = %s", [status, upload.job_id])


def raising(error):
    def action():
        raise error

    return action


@pytest.mark.parametrize("stage", [submitted, previewed, confirmed])
def test_cancelling_before_the_import_runs(client, stage):
    upload = stage(client, FILE)
    client.post(f"/uploads/{upload.pk}/cancel")
    client.post(f"/uploads/{upload.pk}/import")
    assert (worked(upload).state, upload.pieces.count(), Serial.objects.count()) == ("cancelled", 0, 0)
    assert "Nothing was imported" in text(client, upload)


def test_progress_and_cancelling_midway(client, after_first_batch):
    upload = confirmed(client, FILE)
    progress = f"/uploads/{upload.pk}/progress"
    assert "Waiting for its turn" in client.get(progress).text

    def look_and_cancel():
        assert "Records read: 1." in client.get(progress).text
        client.post(f"/uploads/{upload.pk}/cancel")

    after_first_batch(look_and_cancel)
    assert (worked(upload).state, upload.report["created"], Serial.objects.count()) == ("cancelled", 1, 1)
    assert client.get(progress)["HX-Refresh"] == "true"


def test_an_import_stops_when_its_rights_change(client, cataloguer, after_first_batch):
    upload = confirmed(client, FILE)
    after_first_batch(lambda: set_roles(cataloguer, [Role.READER]))
    assert (worked(upload).state, Serial.objects.count()) == ("failed", 1)


def test_an_unexpected_error_shows_as_failed(client, after_first_batch):
    upload = confirmed(client, FILE)
    after_first_batch(raising(KeyError("x")))
    assert (worked(upload).state, upload.pieces.count()) == ("failed", 0)
    assert "An unexpected error (KeyError)" in text(client, upload)


@pytest.mark.parametrize("error", [OperationalError(), DatabaseLostError("Lost")])
def test_a_job_that_loses_the_database_is_tried_again(client, after_first_batch, error):
    upload = confirmed(client, FILE)
    after_first_batch(raising(error))
    with pytest.raises(type(error)):
        worked(upload)
    assert process_upload.get_retry_exception(error, process_upload.configure().make_new_job())
    assert worked(upload).state == "done"


def test_a_job_that_was_given_up_shows_as_failed(client):
    upload = submitted(client, FILE)
    set_job(upload, "failed")
    assert "ended without a result" in text(client, upload)


def test_the_job_of_a_dead_worker_completes(transactional_db, client, after_first_batch):
    upload = submitted(client, FILE)
    run_worker()
    client.post(f"/uploads/{upload.pk}/import")
    after_first_batch(raising(SystemExit()))
    with pytest.raises(SystemExit):
        worked(upload)
    set_job(upload, "doing")
    resume_abandoned_jobs.defer(timestamp=0)
    run_worker()
    run_worker()
    assert "began again" in text(client, upload)
    upload.refresh_from_db()
    assert (upload.state, upload.report["created"], Serial.objects.count()) == ("done", 2, 3)


def test_letters_go_out_however_many_uploads_wait(transactional_db, client, monkeypatch):
    uploads = [submitted(client, FILE) for _ in range(3)]
    for _ in uploads:
        run_worker()
    for upload in uploads:
        client.post(f"/uploads/{upload.pk}/import")
        submitted(client, FILE)
    send_letters.defer()
    sent, seen = threading.Event(), []
    monkeypatch.setattr(sending, "send_due", sent.set)
    monkeypatch.setattr(running, "run", lambda *_: seen.append(sent.wait(20)))
    run_worker()
    assert set(seen) == {True}


def test_old_uploads_are_cleared(client):
    for days in (91, 8, 6):
        upload = previewed(client, FILE)
        Upload.objects.filter(pk=upload.pk).update(created=timezone.now() - timedelta(days))
    tasks.clear_old_uploads(timestamp=0)
    assert [upload.state for upload in Upload.objects.order_by("pk")] == ["expired", "previewed"]
    assert UploadPiece.objects.get().upload == upload
