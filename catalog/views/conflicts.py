"""An edit that was overtaken by someone else's."""

import difflib

from catalog.formats import pica3
from catalog.record import Record
from catalog.record.tidying import tidy


def changed_lines(before: Record, after: Record) -> list[tuple[bool, str]]:
    """The PICA3 lines that differ, each with whether it was added."""
    old, new = (pica3.write_record(pica3.in_pica3_order(record)).split("\n") for record in (before, after))
    lines: list[tuple[bool, str]] = []
    for kind, old_from, old_to, new_from, new_to in difflib.SequenceMatcher(None, old, new).get_opcodes():
        if kind != "equal":
            lines += [(False, line) for line in old[old_from:old_to]]
            lines += [(True, line) for line in new[new_from:new_to]]
    return lines


def carry_over(base: Record, edited: Record, current: Record) -> Record:
    """The current record, with the user's fields for each tag that the user changed."""
    edited = tidy(edited)
    for tag in {*base.by_tag(), *edited.by_tag()}:
        if list(base.all(tag)) != list(edited.all(tag)):
            current = current.replace(tag, edited.all(tag))
    return current
