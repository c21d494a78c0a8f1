"""Deciding between a serial as it was edited here and the version that a harvested source sent."""

from catalog import store
from catalog.formats.pica import normalized
from catalog.models import Clash, Serial
from catalog.record import Record, record_type, staff_remarks, tags
from catalog.record.messages import gettext_noop
from catalog.review import queue
from catalog.store.drafts import draft_import
from catalog.store.pending import last_imports


def _has_own_2005(serial: Serial) -> bool:
    """The centre has entered, changed or removed it, or set its status, since the last import."""
    content = last_imports([serial.pk]).get(serial.pk)
    imported, ours = normalized.deserialise(content) if content else Record(), serial.record
    fields = list(ours.all(tags.AUTHORISED_ISSN))
    return fields != list(imported.all(tags.AUTHORISED_ISSN)) or (
        bool(fields) and record_type.status(ours) != record_type.status(imported)
    )


def _as_import(clash: Clash, record: Record) -> store.Change:
    draft = draft_import(record, clash.catalogue or clash.serial.source)
    run = store.ImportRun(overwrite=True, current=True)
    return store.Change(draft, note=clash.origin, delete=not clash.content, run=run)


def _taking(actor: store.Actor, clash: Clash) -> store.Change:
    serial = clash.serial
    ours, protected = serial.record, _has_own_2005(serial)
    if not clash.content:
        if protected and ours.all(tags.AUTHORISED_ISSN):
            raise store.NotAllowedError(
                gettext_noop("A source cannot delete a serial whose field 2005 is this centre's.")
            )
        return _as_import(clash, ours)
    change = _as_import(clash, clash.record)
    if not protected:
        return change
    fields = ours.all(tags.AUTHORISED_ISSN)
    after = store.write(actor, [change], dry_run=True)[0].after
    status = record_type.status(ours)
    if after.fields and (after.all(tags.AUTHORISED_ISSN), record_type.status(after)) == (fields, status):
        return change
    # An import protects only numbers assigned here. As an edit, the serial is safe from the next harvest.
    record = staff_remarks.put_back(clash.record, ours).replace(tags.AUTHORISED_ISSN, fields)
    if fields and status:
        record = record_type.with_status(record, status)
    return store.Change(record, serial.pk, serial.version, clash.origin, restore=serial.deleted)


def preview(actor: store.Actor, clash: Clash) -> store.Outcome:
    """What taking the source's version would do."""
    try:
        return store.write(actor, [_taking(actor, clash)], dry_run=True)[0]
    except store.RefusedError as refusal:
        return store.Outcome(store.Status.REFUSED, clash.serial_id, None, [], refusal)


def _open(clash_id: int) -> Clash:
    """A newer version from the source is a new clash, so nobody decides on one unseen."""
    if clash := Clash.objects.select_related("serial").filter(pk=clash_id).first():
        return clash
    raise queue.gone()


def take_theirs(actor: store.Actor, clash_id: int, version: int) -> None:
    with store.writing():
        clash = _open(clash_id)
        if clash.serial.version != version:
            raise store.StaleVersionError(clash.serial.version)
        if store.write_all(actor, [_taking(actor, clash)])[0].serial_id != clash.serial_id:
            raise store.ConflictError(
                gettext_noop("The serial no longer has the numbers of the source's record.")
            )
        clash.delete()


def keep_ours(actor: store.Actor, clash_id: int) -> None:
    queue.require_right(actor)
    _open(clash_id).delete()
