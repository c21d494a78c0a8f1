"""Saving a record so that the serials it links to link back."""

from collections.abc import Callable, Iterable

from catalog import store
from catalog.editing import linking
from catalog.models import Serial
from catalog.record import Record, fields
from catalog.record.rules import Finding
from catalog.record.rules.content import LINK_ONE_SIDED
from catalog.search.links import Neighbour, resolve_links


def _targets(serial: Serial | None) -> dict[Neighbour, str]:
    """The serials that this one's own links resolve to, each with the link's tag."""
    return {
        Neighbour(link.relation, target): fields.shown_tag(link.field)
        for link, target in (resolve_links([serial])[serial.pk] if serial else [])
        if target and target != serial
    }


def _answer(actor: store.Actor, before: Serial | None, saved: Serial) -> list[Finding]:
    """Write the counterparts. Each that is refused gives a warning."""
    old, new = _targets(before), _targets(saved)
    records: dict[Serial, Record] = {}
    shown_tags: dict[Serial, str] = {}
    # Removals come first, so that a link that changes its direction is answered by one that does too.
    for neighbour, tag in (old | new).items():
        if neighbour in old and neighbour in new:
            continue
        relation, other = neighbour
        record, shown_tags[other] = records.get(other, other.record), tag
        if neighbour in new:
            records[other] = linking.with_side(record, other.source, saved, relation.inverse)
        elif before:
            records[other] = linking.without_side(record, other.source, before, relation.inverse)
    changes = [store.Change(record, other.pk, other.version) for other, record in records.items()]
    outcomes = store.write(actor, changes) if changes else []
    return [
        LINK_ONE_SIDED.about(shown_tags[other], "9", other.title, reason=outcome.refusal.message)._replace(
            other_serial=other.pk
        )
        for other, outcome in zip(records, outcomes, strict=True)
        if outcome.refusal
    ]


def _answered(actor: store.Actor, serial_id: int | None, perform: Callable[[], Serial]) -> Serial:
    with store.writing():
        before = Serial.objects.live().filter(pk=serial_id).first() if serial_id else None
        saved = perform()
        saved.new_findings = [*saved.new_findings, *_answer(actor, before, saved)]
    return saved


def save_change(actor: store.Actor, change: store.Change) -> Serial:
    return _answered(actor, change.serial_id, lambda: store.save_all(actor, [change])[0])


def save(
    actor: store.Actor,
    record: Record,
    serial_id: int | None = None,
    version: int | None = None,
    *,
    note: str = "",
    findings: Iterable[Finding] = (),
) -> Serial:
    """``store.save``, and in the same transaction the counterpart of each link that comes or goes."""
    return save_change(actor, store.Change(record, serial_id, version, note, findings=tuple(findings)))


def revert(actor: store.Actor, serial_id: int, version: int, to_version: int, *, note: str = "") -> Serial:
    """``store.revert``, likewise."""
    return _answered(actor, serial_id, lambda: store.revert(actor, serial_id, version, to_version, note=note))
