"""Taking a file in, and queueing its two jobs."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import BinaryIO

from django.db import transaction

from catalog import tasks
from catalog.formats.base import ColumnChoice, UnreadableFileError
from catalog.formats.files import reading
from catalog.formats.tables.headers import IGNORE
from catalog.formats.tables.layout import ColumnChoiceError
from catalog.models import Upload
from catalog.record.messages import gettext_noop
from catalog.transfer.report import first_line
from catalog.transfer.uploads import storage


def recognise(stream: BinaryIO) -> str:
    """The name of the file's format. Raises ``UnreadableFileError`` for one that an import would refuse."""
    try:
        found, chunks = reading.split(stream)
        with suppress(ColumnChoiceError):  # The preview asks for the columns.
            next(chunks, None)
    except UnreadableFileError:
        raise
    except Exception as error:
        raise UnreadableFileError(
            gettext_noop("The file cannot be read: %(cause)s"),
            cause=first_line(error) or type(error).__name__,
        ) from error
    return found.name


def _queue(upload: Upload) -> None:
    # One preview and one import run at a time, which leaves the worker a place for other jobs.
    job = tasks.process_upload.configure(lock=f"upload-{upload.state}")
    upload.job_id = job.defer(upload_id=upload.pk, state=upload.state)
    upload.save()


def _start_again(upload: Upload) -> None:
    upload.attempt, upload.percent, upload.report, upload.samples = 0, 0, {}, []
    upload.remarks.all().delete()
    _queue(upload)


@transaction.atomic
def submit(upload: Upload, stream: BinaryIO) -> None:
    upload.save()
    storage.keep(upload, stream)
    _queue(upload)


@transaction.atomic
def confirm(upload: Upload) -> None:
    """Starts the import, however often it is called, once."""
    upload = Upload.objects.select_for_update().get(pk=upload.pk)
    if upload.state == Upload.State.PREVIEWED:
        upload.state, upload.confirmed = Upload.State.IMPORTING, True
        _start_again(upload)


@transaction.atomic
def choose_columns(upload: Upload, meanings: Mapping[str, Sequence[str]]) -> None:
    """Makes the preview again. ``meanings`` has those of every column, by the key of each changed table."""
    upload = Upload.objects.select_for_update().get(pk=upload.pk)
    if upload.state in Upload.WAITING:
        upload.state = Upload.State.PREVIEWING
        upload.column_choices = [
            one for one in upload.column_choices if ColumnChoice(*one).table not in meanings
        ] + [
            ColumnChoice(str(number), meaning or IGNORE, key)
            for key, columns in meanings.items()
            for number, meaning in enumerate(columns, 1)
        ]
        _start_again(upload)
