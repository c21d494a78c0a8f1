"""Clashes with other serials that a save lets stand."""

from catalog.record import Record
from catalog.record.rules import Finding
from catalog.store import matching, uniqueness
from catalog.store.changes import Change


def inherited_clashes(record: Record, serial_id: int, version: int) -> list[Finding]:
    """The authorised ISSNs and key titles that the stored serial shares with others, and ``record`` keeps."""
    rounds = matching.rounds([Change(record, serial_id, version)])
    steps = [step for placed, _ in rounds for _, step in placed if not step.refusal]
    return [finding for _, finding, is_old in uniqueness.clashes(steps) if is_old]
