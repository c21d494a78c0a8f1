"""The job that previews a batch edit or applies it, a few serials at a time.

Each step is one transaction that also records its results. So a job that is killed, or runs twice, does
nothing twice.
"""

import logging
from collections.abc import Callable, Sequence

from django.db import transaction
from django.db.models import Q
from django.utils import translation
from django.utils.translation import gettext

from catalog import store
from catalog.editing.batch_edits.field_edits import FieldEdit
from catalog.editing.batch_edits.fixes import with_fixes
from catalog.editing.batch_edits.patches import Patch
from catalog.models import BatchEdit, BatchItem, Dismissal, Revision, Serial
from catalog.record import Record
from catalog.record.messages import Message, gettext_noop
from catalog.record.rules import RULES
from catalog.store.database import is_outage

#: How many serials are saved in one turn at the write lock.
STEP_SIZE = 25

_log = logging.getLogger(__name__)
_State, _Status = BatchEdit.State, BatchItem.Status

_DELETED = Message(gettext_noop("The serial has been deleted or merged."))
_EDITED = Message(gettext_noop("Someone changed this field after the preview."))
_EDITED_AGAIN = Message(gettext_noop("This field was changed again after the batch edit."))
_RIGHTS_LOST = Message(gettext_noop("The account that started it may no longer change the catalogue."))
_FAILED = gettext_noop("An unexpected error (%(kind)s) stopped the job. The server's log has the details.")

#: Gives a serial's new record, or the reason for leaving it out.
_Edit = Callable[[BatchItem, Record], Record | Message]


def summary(batch: BatchEdit) -> Message:
    """What the batch edit does, in words."""
    if batch.kind == BatchEdit.Kind.UNDO:
        return Message(gettext_noop("Undo batch edit %(number)s"), {"number": batch.undoes_id})
    if batch.kind == BatchEdit.Kind.FIELD:
        return FieldEdit(**batch.edit).summary
    if rule := RULES.get(batch.edit["rule"]):
        return Message(gettext_noop("Apply the offered fixes: %(rule)s"), {"rule": Message(rule.title)})
    return Message(gettext_noop("Apply the offered fixes"))


def _fixing(rule: str, items: Sequence[BatchItem]) -> _Edit:
    """A finding that someone dismissed stays as it is."""
    rows = Dismissal.objects.filter(rule__in=RULES, serial__in=[item.serial_id for item in items])
    dismissed = set(rows.values_list("serial", "rule", "field", "subject"))
    return lambda item, record: with_fixes(
        record,
        lambda one: (
            rule in ("", one.rule) and (item.serial_id, one.rule, one.field, one.subject) not in dismissed
        ),
    )


def _patched(patch: Patch, record: Record, conflict: Message) -> Record | Message:
    if patch.inverse.fits(record):
        return record
    return patch.apply(record) if patch.fits(record) else conflict


def _edit_of(batch: BatchEdit, items: Sequence[BatchItem]) -> _Edit:
    if batch.kind == BatchEdit.Kind.UNDO:
        return lambda item, record: _patched(Patch.loaded(item.planned), record, _EDITED_AGAIN)
    if batch.kind == BatchEdit.Kind.FIXES:
        return _fixing(batch.edit["rule"], items)
    edit = FieldEdit(**batch.edit)
    return lambda _item, record: edit.apply(record)


def _as_previewed(edit: _Edit) -> _Edit:
    def patched(item: BatchItem, record: Record) -> Record | Message:
        planned, taken_back = Patch.loaded(item.planned), Patch.loaded(item.applied).inverse
        # An earlier step has changed this serial as the other side of a link. That is no one else's edit.
        if taken_back.tags and taken_back.fits(record) and planned.fits(taken_back.apply(record)):
            return edit(item, record)
        return _patched(planned, record, _EDITED)

    return patched


def _records_undone(batch: BatchEdit, items: Sequence[BatchItem]) -> dict[int, Record]:
    """The serials as they were before the batch edit that this one undoes."""
    if batch.undoes is None:
        return {}
    versions = batch.undoes.items.filter(serial__in=[item.serial_id for item in items])
    wanted = Q(pk__in=[])
    for serial_id, version in versions.values_list("serial", "version_before"):
        wanted |= Q(serial=serial_id, version=version)
    return {revision.serial_id: revision.record for revision in Revision.objects.filter(wanted)}


def _write(
    batch: BatchEdit, actor: store.Actor, items: Sequence[BatchItem], edit: _Edit, *, dry_run: bool
) -> list[tuple[BatchItem, store.Outcome]]:
    """Returns the items that change. The others are given their status."""
    serials = Serial.objects.live().in_bulk([item.serial_id for item in items])
    undone = _records_undone(batch, items)
    with translation.override(batch.language):
        params = {"number": batch.pk, "summary": summary(batch).render(gettext)}
        note = gettext("Batch edit %(number)s. %(summary)s") % params
    changes = {}
    for item in items:
        serial = serials.get(item.serial_id)
        result = edit(item, serial.record) if serial else _DELETED
        if isinstance(result, Message):
            item.skip(result)
        elif serial and result != serial.record:
            changes[item] = store.Change(
                result, serial.pk, serial.version, note, linked_note=note, undoing=undone.get(serial.pk)
            )
        else:
            item.status = _Status.UNCHANGED
    changed = []
    outcomes = store.write(actor, list(changes.values()), dry_run=dry_run)
    for item, outcome in zip(changes, outcomes, strict=True):
        if outcome.refusal:
            item.skip(outcome.refusal.message)
        elif outcome.status is store.Status.UNCHANGED:
            item.status = _Status.UNCHANGED
        else:
            item.remark = outcome.findings[0].message if outcome.findings else None
            item.version_before = item.version_before or (None if dry_run else changes[item].version)
            changed.append((item, outcome))
    return changed


def _preview(batch: BatchEdit, actor: store.Actor, items: Sequence[BatchItem]) -> None:
    for item, outcome in _write(batch, actor, items, _edit_of(batch, items), dry_run=True):
        item.status, item.planned = _Status.PLANNED, Patch.between(outcome.before, outcome.after).stored()
    _save(items)


def _record(item: BatchItem, outcome: store.Outcome) -> None:
    item.applied = Patch.loaded(item.applied).then(Patch.between(outcome.before, outcome.after)).stored()


def _apply(batch: BatchEdit, actor: store.Actor, items: Sequence[BatchItem]) -> None:
    changed = _write(batch, actor, items, _as_previewed(_edit_of(batch, items)), dry_run=False)
    for item, outcome in changed:
        _record(item, outcome)
        item.status = _Status.CHANGED
    for item in items:
        if item.applied and item.status == _Status.UNCHANGED:
            item.status = _Status.CHANGED
    _save(items)
    # A serial that was saved in this step has its consequences in its own outcome.
    linked = {one.serial_id: one for _, outcome in changed for one in outcome.consequences}
    for serial_id in linked.keys() - {item.serial_id for item, _ in changed}:
        outcome = linked[serial_id]
        assert serial_id is not None
        assert outcome.version is not None
        item, _created = batch.items.get_or_create(serial_id=serial_id, defaults={"status": _Status.LINKED})
        item.version_before = item.version_before or outcome.version - 1
        if item.status == _Status.UNCHANGED:
            item.status = _Status.LINKED
        _record(item, outcome)
        item.save()


def _save(items: Sequence[BatchItem]) -> None:
    columns = ["status", "planned", "applied", "version_before", "stored_remark"]
    BatchItem.objects.bulk_create(items, update_conflicts=True, update_fields=columns, unique_fields=["pk"])


def step(batch_id: int, state: str) -> bool:
    """Deal with the next serials, if the batch edit is still in this state. Says whether more are left."""
    applying = state == _State.APPLYING
    with store.writing() if applying else transaction.atomic():
        # Whoever stops the batch edit waits for this row, and so for the end of the step.
        batch = BatchEdit.objects.select_for_update().filter(pk=batch_id, state=state).first()
        if batch is None:
            return False
        actor = store.Actor.of(batch.user) if batch.user else store.Actor(batch.actor)
        if not actor.may_change:
            batch.halt(_RIGHTS_LOST)
            return False
        waiting = batch.items.filter(status=_Status.PLANNED if applying else _Status.WAITING)
        items = list(waiting.order_by("pk")[: STEP_SIZE + 1])
        (_apply if applying else _preview)(batch, actor, items[:STEP_SIZE])
        if len(items) <= STEP_SIZE:
            batch.state = _State.DONE if applying else _State.PREVIEWED
            batch.save()
        return batch.busy


def run(batch_id: int) -> None:
    busy = BatchEdit.objects.filter(pk=batch_id, state__in=BatchEdit.BUSY)
    if (state := busy.values_list("state", flat=True).first()) is None:
        return
    try:
        while step(batch_id, state):
            pass
    except Exception as error:
        if is_outage(error):
            raise  # The job is tried again.
        _log.exception("Batch edit %s failed", batch_id)
        with transaction.atomic():
            for batch in busy.filter(state=state).select_for_update():
                batch.halt(Message(_FAILED, {"kind": type(error).__name__}))
