"""Field 2005 as columns. Where a serial has several, the values of all these cells are in one order."""

from collections.abc import Mapping

from catalog.formats.tables.cells import BETWEEN_VALUES, spaced
from catalog.formats.tables.columns import with_article_marked
from catalog.record import Record, description, issn, tags, titles
from catalog.record.authorised import Authorisation, authorisations

#: These say nothing without a column of authorised ISSNs.
DEPENDENT_COLUMNS = ("key_title", "qualifier", "validity", "cancelled_issns")
_COLUMNS = ("authorised_issn", *DEPENDENT_COLUMNS, "issn_l")


def _values(entry: Authorisation) -> dict[str, str]:
    values = (
        entry.issn,
        titles.shown(entry.key_title),
        entry.qualifier,
        entry.validity,
        ", ".join(entry.cancelled_issns),
        entry.issn_l,
    )
    return dict(zip(_COLUMNS, map(spaced, values), strict=True))


def authorised_cells(record: Record) -> dict[str, str]:
    entries = [_values(entry) for entry in authorisations(record) if entry.issn]
    cells = {
        column: spaced(BETWEEN_VALUES.join(values)) if any(values := [one[column] for one in entries]) else ""
        for column in _COLUMNS
    }
    return cells | {"issn_l": cells["issn_l"] or description.issn_l(record)}


def _slot(cell: str, at: int, count: int) -> str:
    slots = cell.split("|") if count > 1 else [cell]
    return slots[at].strip() if at < len(slots) else ""


def with_authorisations(record: Record, cells: Mapping[str, str]) -> Record:
    """Add or correct fields 2005. A spreadsheet never removes one."""
    before = authorised_cells(record)
    differing = [name for name in _COLUMNS[1:] if cells.get(name, before[name]) != before[name]]
    numbers = [part.strip() for part in cells.get("authorised_issn", "").split("|") if part.strip()]
    if not numbers and "issn_l" in differing and (stated := record.first(tags.ISSN)):
        return record.swap(stated, stated.set("l", cells["issn_l"]))
    unmatched = authorisations(record)
    for at, typed in enumerate(numbers):
        number = issn.read(typed) or typed
        stored = next((entry for entry in unmatched if entry.issn == number), None)
        entry = stored or Authorisation.new(number)
        for column in differing if stored else _COLUMNS[1:]:
            value = _slot(cells.get(column, ""), at, len(numbers))
            if value and value != _values(entry)[column]:
                value = with_article_marked(value, record) if column == "key_title" else value
                entry = entry.changed(**{column: value.split(", ") if column == "cancelled_issns" else value})
        if stored:
            unmatched.remove(stored)
        record = record.swap(stored.field, entry.field) if stored else record.add(entry.field)
    return record
