"""What a user does with a batch edit: ask for its preview, start it, stop it and undo it."""

from collections.abc import Iterable
from dataclasses import asdict
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import get_language
from procrastinate.contrib.django import app
from procrastinate.contrib.django.models import ProcrastinateJob

from catalog import store
from catalog.editing.batch_edits import running
from catalog.editing.batch_edits.field_edits import FieldEdit
from catalog.editing.batch_edits.patches import Patch
from catalog.models import BatchEdit, BatchItem, Serial
from catalog.record.messages import Message, counted, gettext_noop

MOST_SERIALS = 10_000
#: A preview that nobody started is deleted after so many days.
DAYS_TO_START = 7

_State = BatchEdit.State
_ABANDONED = Message(gettext_noop("The background job ended without a result."))
_RESTORED = Message(gettext_noop("It was running when the backup was made that has since been restored."))


def _require_right(actor: store.Actor) -> None:
    if not actor.may_change:
        raise store.NotAllowedError(gettext_noop("Your role does not allow you to change the catalogue."))


def _locked(batch_id: int) -> BatchEdit:
    return BatchEdit.objects.select_for_update().get(pk=batch_id)


def _queue(batch: BatchEdit) -> None:
    # One at a time, so that batch edits take only one of the worker's places.
    # By its name, because the module of the tasks imports this one.
    job = app.configure_task("catalog.tasks.process_batch_edit", lock="batch edit")
    batch.job_id = job.defer(batch_id=batch.pk)
    batch.save()


def _create(actor: store.Actor, items: list[BatchItem], **values: Any) -> BatchEdit:
    """A preview that takes one step is made at once."""
    _require_right(actor)
    language = get_language() or settings.LANGUAGE_CODE
    with transaction.atomic():
        batch = BatchEdit.objects.create(user_id=actor.user_id, actor=actor.name, language=language, **values)
        for item in items:
            item.batch = batch
        BatchItem.objects.bulk_create(items, 2_000)
        if len(items) > running.STEP_SIZE:
            _queue(batch)
        else:
            running.step(batch.pk, _State.PREVIEWING)
    batch.refresh_from_db()
    return batch


def _items(serial_ids: Iterable[int]) -> list[BatchItem]:
    ids = list(dict.fromkeys(serial_ids))
    if not ids:
        raise store.RefusedError(gettext_noop("Select at least one serial."))
    if len(ids) > MOST_SERIALS:
        template = gettext_noop("This action takes up to %(count)s serials at once. Select fewer.")
        raise store.RefusedError(template, count=counted(MOST_SERIALS))
    if unknown := set(ids) - set(Serial.objects.filter(id__any_of=ids).values_list("pk", flat=True)):
        raise store.NotFoundError(gettext_noop("There is no serial %(id)s."), id=min(unknown))
    return [BatchItem(serial_id=serial_id) for serial_id in ids]


def preview_field_edit(actor: store.Actor, serial_ids: Iterable[int], edit: FieldEdit) -> BatchEdit:
    if edit.target.needs_centre and not actor.may_authorise:
        raise store.NotAllowedError(
            gettext_noop("Only the ISSN centre may enter, change or remove field 2005.")
        )
    return _create(actor, _items(serial_ids), kind=BatchEdit.Kind.FIELD, edit=asdict(edit))


def preview_fixes(actor: store.Actor, serial_ids: Iterable[int], rule: str = "") -> BatchEdit:
    """Without a rule, every fix that is offered."""
    return _create(actor, _items(serial_ids), kind=BatchEdit.Kind.FIXES, edit={"rule": rule})


@transaction.atomic
def preview_undo(actor: store.Actor, batch_id: int) -> BatchEdit:
    """An undo is a batch edit of its own, which reverses each change that this one stored."""
    batch = _locked(batch_id)
    if batch.busy:
        raise store.ConflictError(gettext_noop("Stop the batch edit first, or wait for its end."))
    items = [
        BatchItem(serial_id=serial_id, planned=Patch.loaded(applied).inverse.stored())
        for serial_id, applied in batch.applied_items().order_by("pk").values_list("serial", "applied")
    ]
    if not items:
        raise store.ConflictError(gettext_noop("This batch edit has changed nothing."))
    return _create(actor, items, kind=BatchEdit.Kind.UNDO, undoes=batch)


@transaction.atomic
def start(actor: store.Actor, batch_id: int) -> BatchEdit:
    """Apply what was previewed, or go on after a stop. A second call does nothing."""
    _require_right(actor)
    batch = _locked(batch_id)
    if batch.user_id != actor.user_id:
        raise store.NotAllowedError(gettext_noop("Only the person who asked for the preview may apply it."))
    if batch.state in (_State.APPLYING, _State.DONE):
        return batch
    if batch.state not in (_State.PREVIEWED, _State.STOPPED):
        raise store.ConflictError(gettext_noop("The preview is not finished, or has been discarded."))
    if batch.undos.exclude(started=None).exists():
        raise store.ConflictError(gettext_noop("This batch edit has been undone, so it cannot go on."))
    if batch.undoes_id and _locked(batch.undoes_id).busy:
        raise store.ConflictError(gettext_noop("Stop the batch edit first, or wait for its end."))
    if batch.undoes and batch.undoes.applied_items().count() != batch.items.count():
        raise store.ConflictError(gettext_noop("The batch edit has gone on since. Preview its undo again."))
    batch.state, batch.started, batch.remark = _State.APPLYING, batch.started or timezone.now(), None
    _queue(batch)
    return batch


@transaction.atomic
def stop(actor: store.Actor, batch_id: int) -> BatchEdit:
    """Anyone who may edit can stop one that is being applied. A preview is discarded, by its owner."""
    _require_right(actor)
    batch = _locked(batch_id)
    if not batch.started and batch.user_id != actor.user_id:
        raise store.NotAllowedError(gettext_noop("Only the person who asked for the preview may discard it."))
    if batch.busy or batch.state == _State.PREVIEWED:
        batch.halt()
    return batch


@transaction.atomic
def _halt_all(batches: QuerySet[BatchEdit], reason: Message) -> int:
    found = list(batches.filter(state__in=BatchEdit.BUSY).select_for_update())
    for batch in found:
        batch.halt(reason)
    return len(found)


def halt_if_abandoned(batch: BatchEdit) -> None:
    """A job cannot report its own end if it lost the database, or took its worker down at every attempt."""
    jobs = ProcrastinateJob.objects.filter(pk=batch.job_id or 0, status__in=("todo", "doing"))
    if batch.busy and not jobs.exists():
        _halt_all(BatchEdit.objects.filter(pk=batch.pk, job_id=batch.job_id), _ABANDONED)
        batch.refresh_from_db()


def halt_after_restore() -> int:
    """A person must say whether the rest is still wanted. A job that is still queued does nothing."""
    return _halt_all(BatchEdit.objects.all(), _RESTORED)


def clear_old() -> None:
    for batch in BatchEdit.objects.filter(state__in=BatchEdit.BUSY):
        halt_if_abandoned(batch)
    BatchEdit.objects.filter(started=None, created__lt=timezone.now() - timedelta(DAYS_TO_START)).delete()
