"""Giving a serial its ISSN."""

from catalog import store
from catalog.editing import linking
from catalog.editing.batch import editing, fetch
from catalog.models import Serial
from catalog.record import Record, description, issn, record_type, tags
from catalog.record.authorised import Authorisation, authorisations
from catalog.record.links import Relation
from catalog.record.messages import gettext_noop
from catalog.search.links import neighbours
from issn.numbers import blocks, idempotency, key_titles
from issn.numbers.idempotency import Assignment
from issn.refusals import AlreadyAssignedError, InvalidRequestError, NoNumberLeftError


def check_year(year: int, parameter: str) -> None:
    if not 1000 <= year <= 2998:
        raise InvalidRequestError(parameter, gettext_noop("Give a year with four digits."))


def closed(record: Record, last_year: int) -> Record:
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


def with_request(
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
    key_title, qualifier = key_titles.settle(record, key_title, qualifier)
    validity = f"{valid_from} -" if valid_from else ""
    request = Authorisation.new(issn.NEXT_NUMBER, key_title=key_title, qualifier=qualifier, validity=validity)
    return _with_status(record.add(request.field), provisional=provisional)


def newest_issn(before: Record, after: Record) -> str:
    old = before.values(tags.AUTHORISED_ISSN, "0")
    return next(number for number in after.values(tags.AUTHORISED_ISSN, "0") if number not in old)


def _tell_editions(actor: store.Actor, serial: Serial) -> None:
    with editing(actor) as batch:
        for relation, edition in neighbours([serial])[serial.pk]:
            if relation is Relation.PARALLEL:
                batch[edition] = linking.with_parallel_issn(batch[edition], serial.record)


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

    def run() -> Assignment:
        serial = fetch(serial_id, version)
        record, valid_from = serial.record, None
        if valid := [entry.issn for entry in authorisations(record) if entry.is_open]:
            if close_previous is None:
                raise AlreadyAssignedError(valid[0])
            check_year(close_previous, "close_previous")
            record, valid_from = closed(record, close_previous), close_previous + 1
        record = with_request(record, key_title, qualifier, provisional=provisional, valid_from=valid_from)
        saved = store.save(actor, record, serial.pk, serial.version)
        _tell_editions(actor, saved)
        return Assignment(newest_issn(serial.record, saved.record), saved)

    request = ("assign", serial_id, key_title, qualifier, provisional, close_previous)
    return idempotency.once(actor, idempotency_key, request, run)
