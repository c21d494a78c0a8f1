"""Reading a list that is to be checked into one table, and finding its ISSN columns."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import islice
from typing import BinaryIO, NamedTuple

from catalog.formats.base import UnreadableFileError
from catalog.formats.files import streams, wrong_kinds, zip_files
from catalog.formats.tables import workbooks
from catalog.formats.tables.cells import Number, clean, read_issns, unescape_formula
from catalog.formats.tables.headers import ISSN_COLUMNS
from catalog.formats.tables.reading import Row, Table, read_tables
from catalog.record.messages import Message, counted, gettext_noop

_SAMPLE = 200
_NO_ISSNS = gettext_noop("The sheet “%(name)s” is left out: it has no ISSNs.")
_TOO_LONG = gettext_noop("The list is too long: the limit here is %(cells)s cells. Check it in parts.")


class Listing(NamedTuple):
    headings: list[str]
    #: The places of the ISSN columns, each with its meaning, such as ``print_issn``.
    issn_columns: dict[int, str]
    #: Each is as wide as the headings.
    rows: list[Row]


def _holds_issns(rows: Sequence[Row], at: int) -> bool:
    """By content. One in eleven of any numbers passes the check digit, so bare ones must mostly pass."""
    cells = (row.cells[at] for row in rows if at < len(row.cells) and "://" not in row.cells[at])
    read = [read_issns(cell) for cell in islice(filter(clean, cells), _SAMPLE)]
    likely = [one for found in read for one in found if one.number and (one.valid or not one.typed.isdigit())]
    return any(one.valid and not one.remark for one in likely) and 2 * len(likely) >= len(read)


def _holds_any_number(rows: Sequence[Row], at: int) -> bool:
    cells = (row.cells[at] for row in rows[:_SAMPLE] if at < len(row.cells))
    return any(one.number and not one.remark for cell in cells for one in read_issns(cell))


def _issn_columns(table: Table, rows: Sequence[Row], width: int) -> dict[int, str]:
    named = {
        at: table.columns[at]
        for at, heading in enumerate(table.headings)
        if table.columns[at] in ISSN_COLUMNS or (not table.columns[at] and re.search(r"(?i)issn$", heading))
    }
    if "online_issn" in named.values() and "print_issn" not in named.values():
        named = {at: "print_issn" if meaning == "issn" else meaning for at, meaning in named.items()}
    if named:
        return named
    found = [at for at in range(width) if _holds_issns(rows, at)]
    # A short list may have only faulty numbers.
    found = found or [at for at in range(width) if _holds_any_number(rows, at)]
    return dict.fromkeys(found, "")


def _keys(headings: Sequence[str], width: int) -> list[tuple[str, int]]:
    """Sheets share the columns that have the same heading."""
    seen: Counter[str] = Counter()
    keys = []
    for at in range(width):
        name = (headings[at] if at < len(headings) else "") or f"Column {at + 1}"
        seen[name] += 1
        keys.append((name, seen[name]))
    return keys


def _unzipped(stream: BinaryIO) -> BinaryIO:
    meter = streams.UnpackLimit()
    file = zip_files.spooled(meter.reading(stream))
    archive = zip_files.open_archive(file, meter)
    if zip_files.is_workbook(archive):
        file.seek(0)
        return file
    members = [one for one in archive.infolist() if not one.is_dir() and zip_files.holds_data(one)]
    if len(members) != 1:
        raise UnreadableFileError(gettext_noop("The zip file must hold exactly one list."))
    return streams.from_blocks(zip_files.content(archive, members[0]))


def _opened(stream: BinaryIO) -> BinaryIO:
    head, content = streams.unpack(stream)
    if head.startswith(zip_files.SIGNATURES):
        head, content = streams.peek(_unzipped(content))
    if head.startswith(workbooks.SIGNATURES):
        return content
    wrong_kinds.refuse(head)
    head, content = streams.as_text(head, content)
    if not head.strip():
        raise UnreadableFileError(gettext_noop("The file is empty."))
    return content


def read_listing(
    stream: BinaryIO, on_notice: Callable[[Message], object], most_cells: int = workbooks.MOST_CELLS
) -> Listing:
    """Raises ``UnreadableFileError``."""
    places: dict[tuple[str, int], int] = {}
    listing = Listing([], {}, [])
    for table in read_tables(_opened(stream), on_notice, most_cells):
        rows, width = [], max((at + 1 for at, name in enumerate(table.headings) if name), default=0)
        for line, cells in table.rows:
            while len(cells) > width and not cells[-1].strip():
                cells.pop()
            rows.append(Row(line, cells))
            width = max(width, len(cells))
            if (len(listing.rows) + len(rows)) * max(len(places) + width, 10) > most_cells:
                raise UnreadableFileError(_TOO_LONG, cells=counted(most_cells))
        if not (columns := _issn_columns(table, rows, width)):
            if table.name:
                on_notice(Message(_NO_ISSNS, {"name": table.name}))
            continue
        targets = [places.setdefault(key, len(places)) for key in _keys(table.headings, width)]
        listing.issn_columns.update({targets[at]: meaning for at, meaning in columns.items()})
        for line, cells in rows:
            placed = [""] * len(places)
            for at, cell in zip(targets, cells, strict=False):
                placed[at] = cell if isinstance(cell, Number) else unescape_formula(cell.strip())
            listing.rows.append(Row(line, placed))
    if not listing.issn_columns:
        raise UnreadableFileError(
            gettext_noop("No ISSNs were found. Give a CSV, TSV or XLSX table, or one ISSN a line.")
        )
    listing.headings.extend(name for name, _ in places)
    for row in listing.rows:
        row.cells.extend([""] * (len(places) - len(row.cells)))
    return listing
