"""How two records differ, field by field."""

import difflib

from catalog.formats.pica.pica3.records import in_pica3_order, write_record
from catalog.record import Record


def changed_lines(before: Record, after: Record) -> list[tuple[bool, str]]:
    """The PICA3 lines that differ, each with whether it was added."""
    old, new = (
        [line for line in write_record(in_pica3_order(record)).split("\n") if line]
        for record in (before, after)
    )
    lines: list[tuple[bool, str]] = []
    for kind, old_from, old_to, new_from, new_to in difflib.SequenceMatcher(None, old, new).get_opcodes():
        if kind != "equal":
            lines += [(False, line) for line in old[old_from:old_to]]
            lines += [(True, line) for line in new[new_from:new_to]]
    return lines
