"""Making a delivery with its MARCXML file, and reading the history of deliveries."""

import re
from collections.abc import Iterable, Iterator, Sequence

from django.db.models import QuerySet
from django.http import StreamingHttpResponse

from catalog import store
from catalog.formats.files import xml_records
from catalog.formats.marc import marcxml
from catalog.models import AuthorisedIssn, Serial
from catalog.record import issn, tags
from catalog.record.authorised import Authorisation
from catalog.search import links
from catalog.transfer.options import configured
from catalog.web.downloads import download
from issn.delivery import due
from issn.models import DeliveredIssn, Delivery, DueIssn
from issn.models.deliveries import Reason
from issn.numbers import life_cycle
from issn.refusals import require_centre

#: All other writing waits while these are delivered.
MOST_AT_ONCE = 1_000
#: Of the history. Each delivery comes with all its ISSNs.
PAGE_SIZE = 20
_RECORD_STATUS = re.compile(r"(?<=<leader>.{5}).")


def _due_with(numbers: set[str]) -> list[DueIssn]:
    """A record goes as a whole, and a number that has moved takes both of its serials along."""
    serials = DueIssn.objects.filter(issn__any_of=numbers).values("serial")
    rows = list(DueIssn.objects.filter(serial__in=serials))
    more = {row.issn for row in rows if row.reason not in (Reason.NEW, Reason.UNMARKED)} - numbers
    return _due_with(numbers | more) if more else rows


def _first_in_a_file(numbers: set[str], rows: Sequence[DueIssn]) -> Iterator[DueIssn]:
    """Numbers that are not on the list can be delivered too: provisional, imported or marked by hand."""
    listed = {(row.serial_id, row.issn) for row in rows}
    held = AuthorisedIssn.objects.filter(issn__any_of=numbers, authorised=True)
    for one in held.exclude(ready_for_export=True, serial__baseline__delivery__isnull=False):
        if (one.serial_id, one.issn) not in listed:
            yield DueIssn(
                serial_id=one.serial_id, issn=one.issn, key_title=one.shown_key_title, reason=Reason.NEW
            )


def _records(serials: Sequence[Serial], rows: Sequence[DueIssn]) -> Iterator[str]:
    conventions = configured()
    cancelled = [row for row in rows if row.reason == Reason.CANCELLED]
    known = {row.serial_id for row in rows if row.reason != Reason.NEW}
    for serial, item in zip(serials, links.items(serials, staff=False), strict=True):
        # The tombstone of a serial that a restored backup lacks is empty.
        record = item.record if serial.content else due.baseline_record(serial.baseline)
        # A cancelled number moves to the serial of its replacement, but its own record must name it too.
        named = record.values(tags.AUTHORISED_ISSN, "z")
        if moved := [row.issn for row in cancelled if row.serial_id == serial.pk and row.issn not in named]:
            record = record.add(Authorisation.new("", cancelled_issns=moved).field)
        xml = marcxml.record_xml(item._replace(record=due.as_delivered(record)), conventions)
        yield _RECORD_STATUS.sub("d" if serial.deleted else "c" if serial.pk in known else "n", xml, count=1)


def deliver(actor: store.Actor, typed: Iterable[str]) -> tuple[list[str], Delivery | None]:
    """Mark these ISSNs and freeze their records in a file: all or none.

    Returns the numbers, and no delivery if each is in a file already and has not changed since.
    """
    require_centre(actor)
    numbers = {issn.read(one) or ascii(one[:20])[1:-1] for one in typed}
    with store.writing():
        rows = _due_with(numbers)
        rows += _first_in_a_file(numbers, rows)
        valid = AuthorisedIssn.objects.filter(issn__any_of=numbers, authorised=True)
        no_longer_valid = {row.issn for row in rows} - set(valid.values_list("issn", flat=True))
        life_cycle.mark_for_delivery(actor, numbers - no_longer_valid)
        if not rows:
            return sorted(numbers), None
        found = Serial.objects.filter(id__any_of={row.serial_id for row in rows})
        serials = list(found.defer("words").order_by("pk"))
        file = b"".join(xml_records.collection(_records(serials, rows), marcxml.NAMESPACE))
        delivery = Delivery.objects.create(actor=actor.name, records=len(serials), marcxml=file.decode())
        due.settle(serials, delivery.pk)
        # A record's other new ISSN is not delivered until it is marked itself.
        left = set(DueIssn.objects.filter(serial__in=serials).values_list("serial", "issn"))
        DeliveredIssn.objects.bulk_create(
            DeliveredIssn(
                delivery=delivery,
                serial_id=row.serial_id,
                issn=row.issn,
                key_title=row.key_title,
                reason=row.reason,
            )
            for row in sorted(rows, key=lambda row: (row.issn, row.serial_id))
            if (row.serial_id, row.issn) not in left
        )
    return sorted(numbers), delivery


def history(typed: str = "") -> QuerySet[Delivery]:
    """Without their files. If an ISSN is typed, only those that had it."""
    found = Delivery.objects.defer("marcxml").prefetch_related("issns")
    if typed:
        lines = DeliveredIssn.objects.filter(issn=issn.read(typed) or "")
        return found.filter(pk__in=lines.values("delivery"))
    return found


def file_response(delivery: Delivery) -> StreamingHttpResponse:
    return download(iter([delivery.marcxml.encode()]), str(delivery), marcxml.FORMAT.name)
