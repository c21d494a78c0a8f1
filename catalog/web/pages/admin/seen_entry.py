"""Finding a field 2005 as the user saw it, although others may have moved or removed it since."""

from __future__ import annotations

import re
from dataclasses import dataclass

from django.http import Http404
from django.urls import reverse

from catalog.formats.pica import pica3
from catalog.models import AuthorisedIssn, Revision, Serial
from catalog.record import Record, tags
from catalog.record.authorised import Authorisation, authorisations


@dataclass(frozen=True)
class SeenEntry:
    serial: Serial
    #: The serial's record at the version that the user saw.
    record: Record
    position: int

    @classmethod
    def find(cls, object_id: str, version: int | None = None) -> SeenEntry:
        """Raises ``Http404``."""
        if not re.fullmatch("[0-9]{1,18}", object_id):
            raise Http404
        serial_id, position = divmod(int(object_id), AuthorisedIssn.POSITIONS)
        serial = Serial.objects.defer("words").filter(pk=serial_id).first()
        if serial is None or (serial.deleted and version is None):
            raise Http404
        seen = Revision.objects.filter(serial=serial, version=version).first() if version else None
        record = (seen or serial).record
        if position >= len(authorisations(record)):
            raise Http404
        return cls(serial, record, position)

    @property
    def entry(self) -> Authorisation:
        return authorisations(self.record)[self.position]

    @property
    def pica3(self) -> str:
        return pica3.write_record(Record([self.entry.field])).strip()

    def url(self, action: str) -> str:
        row_id = self.serial.pk * AuthorisedIssn.POSITIONS + self.position
        return reverse(f"admin:catalog_authorisedissn_{action}", args=[row_id])

    def with_entry(self, entry: Authorisation | None) -> Record:
        """The record with this field replaced or removed. By position, as imports let in equal fields."""
        found = list(self.record.all(tags.AUTHORISED_ISSN))
        found[self.position : self.position + 1] = [entry.field] if entry else []
        return self.record.replace(tags.AUTHORISED_ISSN, found)

    def now(self) -> SeenEntry | None:
        """Where this ISSN stands in the serial's present record, if it still does."""
        serial = Serial.objects.live().filter(pk=self.serial.pk).first()
        numbers = [entry.issn for entry in authorisations(serial.record)] if serial else []
        positions = [at for at, number in enumerate(numbers) if number == self.entry.issn]
        if serial is None or not positions:
            return None
        return SeenEntry(serial, serial.record, self.position if self.position in positions else positions[0])
