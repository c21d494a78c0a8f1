"""The job that previews or imports an upload."""

import logging
from typing import BinaryIO

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils import translation
from django.utils.translation import gettext

from catalog import store
from catalog.formats.base import ColumnChoice
from catalog.formats.tables.layout import ColumnChoiceError
from catalog.models import Upload
from catalog.record.messages import ExplainedError, Message, gettext_noop
from catalog.store.database import is_outage
from catalog.transfer.importing import DatabaseLostError, Importer
from catalog.transfer.options import Options
from catalog.transfer.report import Report
from catalog.transfer.uploads import storage
from catalog.transfer.uploads.reporting import ReportCollector, storable
from catalog.transfer.uploads.storage import end

_log = logging.getLogger(__name__)
_RESTARTED = Message(
    gettext_noop(
        "The import was interrupted and began again. Records that it had already stored count as unchanged."
    )
)


class _StoppedError(Exception):
    """The upload was cancelled, or a later start of the job has taken it over."""


@transaction.atomic
def _claim(upload_id: int, state: str) -> Upload | None:
    upload = Upload.objects.select_for_update().filter(pk=upload_id, state=state).first()
    if upload:
        upload.attempt += 1
        upload.save(update_fields=["attempt"])
    return upload


def _actor(upload: Upload) -> store.Actor:
    return store.Actor.of(User.objects.get(pk=upload.user_id))


def _load(upload: Upload, row: QuerySet[Upload], stream: BinaryIO, collector: ReportCollector) -> None:
    actor = _actor(upload)

    def check_may_continue() -> None:
        if not row.filter(cancelling=False).exists():
            raise _StoppedError
        if not actor.may_add or _actor(upload) != actor:
            raise ExplainedError(gettext_noop("Your account or its role has changed since the upload."))

    def progress(report: Report) -> None:
        # Reading runs ahead of storing, so the end of the file is not yet the end of the job.
        collector.save(row, report, min(99, 100 * stream.tell() // upload.size))
        check_may_continue()

    check_may_continue()
    if upload.attempt > 1:
        upload.remarks.all().delete()
        if upload.confirmed:
            collector.notice(upload.name, _RESTARTED)
    options = Options(
        source=upload.source or None,
        dry_run=not upload.confirmed,
        derive_2005=upload.derive_2005,
        overwrite=upload.overwrite,
        note=upload.name,
        columns=tuple(ColumnChoice(*one) for one in upload.column_choices),
    )
    with Importer(
        actor,
        options,
        on_failure=collector.failure,
        on_progress=progress,
        on_notice=collector.notice,
        on_record_notice=collector.notice,
        on_change=collector.change,
    ) as importer:
        importer.load(upload.name, stream)
    collector.save(row, importer.report, 100)


def run(upload_id: int, state: str) -> None:
    """Does nothing unless the upload is still in the state for which the job was queued."""
    upload = _claim(upload_id, state)
    if upload is None:
        return
    row = Upload.objects.filter(pk=upload_id, state=state, attempt=upload.attempt)
    collector = ReportCollector(upload)
    with translation.override(upload.language):
        try:
            with storage.opened(upload) as stream:
                _load(upload, row, stream, collector)
        except _StoppedError:
            end(row, Upload.State.CANCELLED)
        except ColumnChoiceError:
            if not row.filter(cancelling=False).update(
                state=Upload.State.CHOOSING, layouts=collector.layouts
            ):
                end(row, Upload.State.CANCELLED)
        except DatabaseLostError:
            raise  # The job is tried again.
        except ExplainedError as error:
            end(row, Upload.State.FAILED, storable(error.message.render(gettext)))
        except Exception as error:
            if is_outage(error):
                raise
            _log.exception("Upload %s failed", upload_id)
            text = gettext(
                "An unexpected error (%(kind)s) stopped the job. The server's log has the details."
            )
            end(row, Upload.State.FAILED, text % {"kind": type(error).__name__})
        else:
            if upload.confirmed:
                end(row, Upload.State.DONE)
            elif not row.filter(cancelling=False).update(state=Upload.State.PREVIEWED):
                end(row, Upload.State.CANCELLED)
