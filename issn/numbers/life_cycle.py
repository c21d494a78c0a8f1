"""Changing an ISSN's status, authorising or removing a generated one, and marking it for delivery."""

from collections.abc import Iterable

from django.db.models import Q

from catalog import store
from catalog.editing.batch import editing, fetch
from catalog.models import AuthorisedIssn, Serial
from catalog.record import Record, description, issn, record_type
from catalog.record.authorised import READY_FOR_EXPORT, Authorisation, authorisations
from catalog.record.messages import gettext_noop
from issn.numbers import key_titles
from issn.numbers.issn_l import inherited_issn_l
from issn.refusals import InvalidRequestError, require_centre

#: Each status with its code at position 3 of the record type.
STATUSES = {
    "provisional": record_type.PROVISIONAL,
    "confirmed": record_type.REGULAR,
    "suppressed": record_type.NEVER_PUBLISHED,
}


def entry_of(serial: Serial, typed: str) -> Authorisation:
    number = issn.read(typed) or typed
    for entry in authorisations(serial.record):
        if number and entry.issn == number:
            return entry
    raise store.ConflictError(
        gettext_noop("This serial has no field 2005 with the ISSN %(issn)s."), issn=ascii(number[:20])[1:-1]
    )


def set_status(
    actor: store.Actor, serial_id: int, status: str, version: int | None = None, *, note: str = ""
) -> Serial:
    """Provisional until a copy is seen, then confirmed; suppressed if the serial never appears."""
    require_centre(actor)
    if status not in STATUSES:
        raise InvalidRequestError(
            "status", gettext_noop("The status is one of: %(choices)s."), choices=", ".join(STATUSES)
        )
    with store.writing():
        serial = fetch(serial_id, version)
        present = description.issn_status(serial.record)
        if present not in ("authorised", "provisional", "suppressed"):
            raise store.ConflictError(gettext_noop("This serial has no authorised ISSN."))
        if (present, status) == ("authorised", "confirmed"):
            return serial
        record = record_type.with_status(serial.record, STATUSES[status])
        return store.save(actor, record, serial.pk, serial.version, note=note)


def generated_entry(serial: Serial, number: str) -> Authorisation:
    entry = entry_of(serial, number)
    if entry.authorised:
        raise store.ConflictError(gettext_noop("%(issn)s is already authorised."), issn=entry.issn)
    return entry


def authorised_entry(
    record: Record, entry: Authorisation, key_title: str, qualifier: str, inherited: str
) -> Authorisation:
    """``inherited`` is the ISSN-L of the serial's other editions."""
    issn_l = entry.issn_l or description.issn_l(record) or inherited or entry.issn
    authorised = entry.changed(key_title=key_title, qualifier=qualifier, issn_l=issn_l)
    return key_titles.with_original(authorised, record)


def authorise(
    actor: store.Actor,
    serial_id: int,
    number: str,
    key_title: str | None = None,
    qualifier: str | None = None,
    version: int | None = None,
) -> Serial:
    """Give a machine-generated 2005 its key title and ISSN-L."""
    require_centre(actor)
    with store.writing():
        serial = fetch(serial_id, version)
        record, entry = serial.record, generated_entry(serial, number)
        key_title, qualifier = key_titles.choose(record, key_title, qualifier)
        inherited = inherited_issn_l(record, serial.source, serial.pk)
        authorised = authorised_entry(record, entry, key_title, qualifier, inherited)
        return store.save(actor, record.swap(entry.field, authorised.field), serial.pk, serial.version)


def remove_generated(actor: store.Actor, serial_id: int, number: str, version: int | None = None) -> Serial:
    require_centre(actor)
    with store.writing():
        serial = fetch(serial_id, version)
        entry = generated_entry(serial, number)
        rest = Authorisation.new("", cancelled_issns=entry.cancelled_issns)
        return store.save(actor, serial.record.swap(entry.field, rest.field), serial.pk, serial.version)


def mark_for_delivery(actor: store.Actor, numbers: Iterable[str], *, ready: bool = True) -> list[str]:
    """Mark authorised ISSNs as ready for the International Centre, or take the mark off: all or none."""
    require_centre(actor)
    wanted = {issn.read(typed) or ascii(typed[:20])[1:-1] for typed in numbers}
    with editing(actor) as batch:
        # An import can bring a generated 2005 that is marked, and its mark can be taken off.
        eligible = Q(authorised=True) if ready else Q(authorised=True) | Q(ready_for_export=True)
        rows = list(AuthorisedIssn.objects.filter(eligible, issn__in=wanted).select_related("serial"))
        if missing := wanted - {row.issn for row in rows}:
            raise InvalidRequestError(
                "issns",
                gettext_noop("These are not authorised ISSNs of this register: %(issns)s."),
                issns=", ".join(sorted(missing)[:20]),
            )
        for row in rows:
            if row.ready_for_export != ready:
                entry = row.authorisation
                marked = entry.changed(export_code=READY_FOR_EXPORT if ready else "")
                batch[row.serial] = batch[row.serial].swap(entry.field, marked.field)
    return sorted(wanted)
