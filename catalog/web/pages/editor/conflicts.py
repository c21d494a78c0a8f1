"""Comparing and combining an edit with one that someone else saved in the meantime."""

from typing import NamedTuple

from catalog.formats.pica.pica3.records import changed_lines
from catalog.models import Revision, Serial
from catalog.record import Record
from catalog.record.fields import shown_tag
from catalog.record.tidying import tidy
from catalog.web.pages.editor.pica3_form import Pica3Form


class Conflict(NamedTuple):
    revision: Revision
    their_changes: list[tuple[bool, str]]
    own_changes: list[tuple[bool, str]]
    their_text: str
    own_text: str
    #: The tags that both changed, in different ways.
    clashes: list[str]


def _changed_tags(before: Record, after: Record) -> set[str]:
    return {
        tag for tag in {*before.by_tag(), *after.by_tag()} if list(before.all(tag)) != list(after.all(tag))
    }


def carry_over(base: Record, edited: Record, current: Record) -> Record:
    """The current record, with the user's fields for each tag that the user changed."""
    edited = tidy(edited)
    for tag in _changed_tags(base, edited):
        current = current.replace(tag, edited.all(tag))
    return current


def compare(base: Record, edited: Record, current: Serial) -> Conflict:
    own, theirs = tidy(edited), current.record
    clashing = _changed_tags(base, own) & _changed_tags(base, theirs) & _changed_tags(own, theirs)
    return Conflict(
        current.revisions.get(version=current.version),
        changed_lines(base, theirs),
        changed_lines(base, own),
        Pica3Form(theirs).text,
        Pica3Form(own).text,
        sorted({shown_tag(field) for field in (*own, *theirs) if field.tag in clashing}),
    )
