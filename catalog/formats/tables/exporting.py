"""Exporting records as a table, with a row for each serial."""

from collections.abc import Iterable, Iterator

from catalog.formats.base import Conventions, Item
from catalog.formats.tables import compound_columns
from catalog.formats.tables.cells import spaced
from catalog.formats.tables.columns import COLUMNS
from catalog.formats.tables.compound_columns import authorised_cells
from catalog.formats.tables.headers import columns_of
from catalog.formats.tables.writing import WRITERS, too_long_for_excel
from catalog.record import heading, identifiers, record_type, scripts
from catalog.record.messages import Message, gettext_noop
from catalog.record.tidying import tidy

# Scripts rely on these, so they are not translated.
HEADINGS = [
    "Title",
    "Subtitle",
    "Section",
    "Medium",
    "ISSN",
    "Authorised ISSN",
    "Key title",
    "Qualifier",
    "Validity",
    "ISSN-L",
    "Cancelled ISSN",
    "Parallel ISSN",
    "Incorrect ISSN",
    "Document number",
    "Publisher",
    "Place",
    "First year",
    "Last year",
    "Numbering",
    "Language",
    "Country",
    "Frequency",
    "Codes",
    "Kind of publication",
    "URL",
    "Parallel editions",
    "Earlier titles",
    "Later titles",
    "Note",
    "Staff remark",
    "ZDB-ID",
    "Record number",
    "Record type",
    "Heading",
    "DDC",
]
_ORDER = columns_of(HEADINGS)
_CUT = gettext_noop("Cut at 32,767 characters: column %(columns)s.")


def _row(item: Item) -> list[str]:
    record = scripts.without_twins(item.record if item.stored else tidy(item.record, scrub=True))
    source = item.stored.source if item.stored else identifiers.source(record)
    cells = {
        **{name: column.cell(record) for name, column in COLUMNS.items()},
        **{
            name: compound_columns.links_cell(record, name, source)
            for name in compound_columns.LINK_COLUMNS
            if name in _ORDER
        },
        **authorised_cells(record),
        "section": compound_columns.sections_cell(record),
        "heading": spaced(heading.full_title(record)),
        "parallel_issn": compound_columns.parallel_issns_cell(record),
        "medium": record_type.medium(record),
        "zdb_id": identifiers.zdb_id(record) or "",
        "record_number": compound_columns.portable_number(identifiers.record_number(record), source),
        "record_type": record_type.code(record),
    }
    return [cells[name] for name in _ORDER]


def write(format_name: str, items: Iterable[Item], conventions: Conventions) -> Iterator[bytes]:
    def row(item: Item) -> list[str]:
        cells = _row(item)
        if format_name == "xlsx" and conventions.on_shortened:
            cut = [name for name, cell in zip(HEADINGS, cells, strict=True) if too_long_for_excel(cell)]
            if cut:
                conventions.on_shortened(item, [Message(_CUT, {"columns": ", ".join(cut)})])
        return cells

    return WRITERS[format_name](HEADINGS, map(row, items))
