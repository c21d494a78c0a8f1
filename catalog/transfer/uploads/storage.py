"""Keeping an upload's file in the database, in pieces, and deleting it when the upload ends."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import BinaryIO

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext
from procrastinate.contrib.django.models import ProcrastinateJob

from catalog.models import Upload

PIECE = 1 << 20


def keep(upload: Upload, stream: BinaryIO) -> None:
    stream.seek(0)
    while data := stream.read(PIECE):
        upload.pieces.create(data=data)


@contextmanager
def opened(upload: Upload) -> Iterator[BinaryIO]:
    """A local copy, so that a fault of the database is never mistaken for damage in the file."""
    with tempfile.TemporaryFile() as copy:
        for pk in upload.pieces.order_by("pk").values_list("pk", flat=True):
            copy.write(upload.pieces.get(pk=pk).data)
        copy.seek(0)
        yield copy


DAYS_TO_CONFIRM = 7
DAYS_KEPT = 90


@transaction.atomic
def end(uploads: QuerySet[Upload], state: Upload.State, error: str = "") -> None:
    for upload in uploads.select_for_update():
        upload.state, upload.error = state, error
        upload.save(update_fields=["state", "error"])
        upload.pieces.all().delete()


@transaction.atomic
def cancel(upload: Upload) -> None:
    """A job that has begun stops by itself after its batch, so that its report counts all it stored."""
    upload = Upload.objects.select_for_update().get(pk=upload.pk)
    row = Upload.objects.filter(pk=upload.pk)
    if upload.busy and upload.attempt:
        row.update(cancelling=True)
    elif upload.busy or upload.state in Upload.WAITING:
        end(row, Upload.State.CANCELLED)


def fail_if_abandoned(upload: Upload) -> None:
    """A job cannot report its own end if it lost the database, or took its worker down at every attempt."""
    jobs = ProcrastinateJob.objects.filter(status__in=("todo", "doing"))
    if not upload.busy or jobs.filter(pk=upload.job_id or 0).exists():
        return
    with translation.override(upload.language):
        error = gettext("The background job ended without a result. It is safe to upload the file again.")
    same = Upload.objects.filter(pk=upload.pk, state=upload.state)
    end(same, Upload.State.FAILED, error)
    upload.refresh_from_db()


def clear_old() -> None:
    now = timezone.now()
    for upload in Upload.objects.filter(state__in=Upload.BUSY):
        fail_if_abandoned(upload)
    waiting = Upload.objects.filter(state__in=Upload.WAITING)
    end(waiting.filter(created__lt=now - timedelta(DAYS_TO_CONFIRM)), Upload.State.EXPIRED)
    Upload.objects.filter(created__lt=now - timedelta(DAYS_KEPT)).exclude(state__in=Upload.BUSY).delete()
