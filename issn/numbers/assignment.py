"""Giving a serial its ISSN."""

from catalog import store
from catalog.editing.batch import fetch
from catalog.record import Record, description, issn, record_type
from catalog.record.authorised import Authorisation, authorisations
from catalog.record.messages import gettext_noop
from issn.numbers import blocks, key_titles
from issn.numbers.idempotency import Assignment, IdempotentRequest
from issn.refusals import AlreadyAssignedError, InvalidRequestError, NoNumberLeftError, require_centre


def check_year(year: int, parameter: str) -> None:
    if not 1000 <= year <= 2998:
        raise InvalidRequestError(parameter, gettext_noop("Give a year with four digits."))


def with_validity_ended(record: Record, last_year: int) -> Record:
    """End the validity of each ISSN that is still valid."""
    for entry in authorisations(record):
        if entry.is_open:
            first_year = entry.valid_from or description.years(record)[0] or ""
            record = record.swap(entry.field, entry.changed(validity=f"{first_year}-{last_year}").field)
    return record


def _with_status(record: Record, *, provisional: bool | None) -> Record:
    if provisional:
        return record_type.with_status(record, record_type.PROVISIONAL)
    unconfirmed = record_type.status(record) in (record_type.PROVISIONAL, record_type.NEVER_PUBLISHED)
    if unconfirmed and provisional is not None:
        return record_type.with_status(record, record_type.REGULAR)
    return record


def requesting_issn(
    record: Record,
    key_title: str | None,
    qualifier: str | None,
    *,
    provisional: bool | None,
    valid_from: int | None = None,
) -> Record:
    """Add a 2005 that asks the write path for the next number. ``provisional=None`` keeps the status."""
    if blocks.next_number() is None:
        raise NoNumberLeftError
    key_title, qualifier = key_titles.choose(record, key_title, qualifier)
    return with_request(record, key_title, qualifier, provisional=provisional, valid_from=valid_from)


def with_request(
    record: Record, key_title: str, qualifier: str, *, provisional: bool | None, valid_from: int | None = None
) -> Record:
    """The same, for a key title that has been checked."""
    validity = f"{valid_from} -" if valid_from else ""
    request = Authorisation.new(issn.NEXT_NUMBER, key_title=key_title, qualifier=qualifier, validity=validity)
    return _with_status(record.add(request.field), provisional=provisional)


def assign(
    actor: store.Actor,
    serial_id: int,
    key_title: str | None = None,
    qualifier: str | None = None,
    provisional: bool | None = None,
    *,
    close_previous: int | None = None,
    version: int | None = None,
    idempotency_key: str | None = None,
) -> Assignment:
    """Assign the next free number. A serial with a valid ISSN needs ``close_previous``, its last year."""
    require_centre(actor)
    request = IdempotentRequest(
        actor, idempotency_key, ("assign", serial_id, key_title, qualifier, provisional, close_previous)
    )
    with store.writing():
        if earlier := request.earlier_result():
            return earlier
        serial = fetch(serial_id, version)
        record, valid_from = serial.record, None
        if valid := [entry.issn for entry in authorisations(record) if entry.is_open]:
            if close_previous is None:
                raise AlreadyAssignedError(valid[0])
            check_year(close_previous, "close_previous")
            record, valid_from = with_validity_ended(record, close_previous), close_previous + 1
        record = requesting_issn(record, key_title, qualifier, provisional=provisional, valid_from=valid_from)
        [outcome] = store.write_all(actor, [store.Change(record, serial.pk, serial.version)])
        return request.finish(outcome)
