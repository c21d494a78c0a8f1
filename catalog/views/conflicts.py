"""An edit that was overtaken by someone else's."""

from catalog.record import Record
from catalog.record.tidying import tidy


def carry_over(base: Record, edited: Record, current: Record) -> Record:
    """The current record, with the user's fields for each tag that the user changed."""
    edited = tidy(edited)
    for tag in {*base.by_tag(), *edited.by_tag()}:
        if list(base.all(tag)) != list(edited.all(tag)):
            current = current.replace(tag, edited.all(tag))
    return current
