"""Cancelling an ISSN. It stays on record as $z of the number that replaces it."""

from catalog import store
from catalog.editing.batch import Batch, editing, fetch
from catalog.models import AuthorisedIssn, Serial
from catalog.record import Record, description, issn, tags
from catalog.record.authorised import Authorisation, authorisations
from catalog.record.messages import gettext_noop
from catalog.record.tidying import UNSTORABLE
from issn.models import Cancellation
from issn.numbers import blocks, issn_l
from issn.numbers.life_cycle import entry_of
from issn.refusals import InvalidRequestError, require_centre


def _holder_of_replacement(serial: Serial, number: str, replacement: str) -> Serial:
    rows = AuthorisedIssn.objects.filter(issn=replacement, authorised=True).exclude(status="suppressed")
    ids = list(rows.order_by("pk").values_list("serial", flat=True))
    if replacement == number or not ids:
        raise InvalidRequestError(
            "replacement",
            gettext_noop(
                "The replacement must be another authorised ISSN of this register, and not a suppressed one."
            ),
        )
    return serial if serial.pk in ids else fetch(ids[0])


def _move_to_replacement(batch: Batch, serial: Serial, entry: Authorisation, replacement: str) -> Serial:
    cancelled = [*entry.cancelled_issns, entry.issn]
    if not replacement:
        batch[serial] = batch[serial].swap(
            entry.field, Authorisation.new("", cancelled_issns=cancelled).field
        )
        return serial
    holder = _holder_of_replacement(serial, entry.issn, replacement)
    batch[serial] = batch[serial].swap(entry.field, None)
    replacing = next(other for other in authorisations(batch[holder]) if other.issn == replacement)
    batch[holder] = batch[holder].swap(
        replacing.field, replacing.changed(cancelled_issns=[*replacing.cancelled_issns, *cancelled]).field
    )
    return holder


def _with_parallel_replaced(record: Record, number: str, replacement: str) -> Record:
    usable = replacement and replacement not in (
        *description.own_issns(record),
        *record.values(tags.PARALLEL_ISSN, "0"),
    )
    for field in record.all(tags.PARALLEL_ISSN):
        if field.get("0") == number and field.get("S") != "f":
            record = record.swap(field, field.set("0", replacement) if usable else None)
    return record


def _issn_l_of(record: Record, number: str) -> str:
    held = next(one for one in description.held_issns(record) if (one.number, one.code) == (number, "0"))
    return description.issn_l_of(held, record)


def _replace_issn_l(
    batch: Batch, editions: list[Serial], number: str, replacement: str, replacing: Serial
) -> None:
    """If the cancelled number was the editions' ISSN-L, they get a valid one."""
    affected = [edition for edition in editions if description.issn_l(edition.record) == number]
    if not affected:
        return
    if replacement:
        inherited = _issn_l_of(batch[replacing], replacement)
        new_issn_l = replacement if inherited in ("", number) else inherited
        joined = [one for one in issn_l.family(replacing) if description.issn_l(one.record) == new_issn_l]
        if description.main_issn(batch[replacing]) == replacement:
            joined.append(replacing)
    else:
        new_issn_l, joined = issn_l.first_issn(batch[one] for one in affected), []
    for edition in {*affected, *joined}:
        # A serial with no number left needs no ISSN-L, but its 2010 must not go on naming the old one.
        if description.main_issn(batch[edition]) or description.issn_l(batch[edition]) == number:
            batch[edition] = issn_l.with_issn_l(batch[edition], new_issn_l, [number])


def _renumber(actor: store.Actor, serial: Serial, entry: Authorisation, reason: str) -> str:
    """Put the next free number in the entry's place, with the same key title."""
    own_link = entry.issn_l in ("", entry.issn)
    request = entry.changed(
        issn=issn.NEXT_NUMBER,
        issn_l="" if own_link else entry.issn_l,
        cancelled_issn_ls=[*entry.cancelled_issn_ls, *([entry.issn_l] if own_link else [])],
        cancelled_issns=[*entry.cancelled_issns, entry.issn],
    )
    change = store.Change(serial.record.swap(entry.field, request.field), serial.pk, serial.version, reason)
    [outcome] = store.write_all(actor, [change])
    return outcome.assigned[0]


def cancel(
    actor: store.Actor,
    serial_id: int,
    number: str,
    reason: str,
    replacement: str = "",
    version: int | None = None,
) -> Cancellation:
    """``replacement`` is an authorised ISSN here, ``/n/`` for the next free number, or empty for none."""
    require_centre(actor)
    reason, replacement = UNSTORABLE.sub(" ", reason).strip(), replacement.strip()
    if not reason:
        raise InvalidRequestError("reason", gettext_noop("Give the reason for the cancellation."))
    with editing(actor, reason) as batch:
        serial = fetch(serial_id, version)
        entry = entry_of(serial, number)
        editions = issn_l.family(serial)
        if replacement == issn.NEXT_NUMBER:
            replacement = _renumber(actor, serial, entry, reason)
            # That save has given linked editions the new number, and so new versions.
            replacing, editions = fetch(serial.pk), [fetch(edition.pk) for edition in editions]
        else:
            replacement = replacement and blocks.valid_issn(replacement, "replacement")
            replacing = _move_to_replacement(batch, serial, entry, replacement)
        for edition in editions:
            batch[edition] = _with_parallel_replaced(batch[edition], entry.issn, replacement)
        _replace_issn_l(batch, editions, entry.issn, replacement, replacing)
        return Cancellation.objects.create(
            issn=entry.issn, serial=serial, replacement=replacement, reason=reason, actor=actor.name
        )
