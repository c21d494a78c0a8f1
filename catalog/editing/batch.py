"""Editing several serials and saving them as one change."""

from collections.abc import Iterator
from contextlib import contextmanager

from catalog import store
from catalog.models import Serial
from catalog.record import Record
from catalog.record.messages import gettext_noop


def fetch(serial_id: int, version: int | None = None) -> Serial:
    """A live serial as it is now. With ``version``, it must still be the one that the user saw."""
    serial = Serial.objects.live().filter(pk=serial_id).first()
    if serial is None:
        raise store.NotFoundError(gettext_noop("There is no serial %(id)s."), id=serial_id)
    if version is not None and version != serial.version:
        raise store.StaleVersionError(serial.version)
    return serial


class Batch(dict[Serial, Record]):
    """The records of serials as they will be saved: ``batch[serial] = change(batch[serial])``."""

    def __missing__(self, serial: Serial) -> Record:
        return serial.record


@contextmanager
def editing(actor: store.Actor, note: str = "") -> Iterator[Batch]:
    """Fetch serials inside this block, where no one else writes. All are saved at its end, or none."""
    with store.writing():
        batch = Batch()
        yield batch
        changes = [store.Change(record, serial.pk, serial.version, note) for serial, record in batch.items()]
        store.save_all(actor, changes)
