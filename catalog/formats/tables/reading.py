"""The one table reader: from a CSV, TSV or workbook to headings and rows."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import BinaryIO, NamedTuple

from catalog.formats.files import streams
from catalog.formats.tables import delimited, workbooks
from catalog.formats.tables.cells import Number, clean
from catalog.formats.tables.headers import ISSN_COLUMNS, columns_of, header_score
from catalog.formats.tables.issn_cells import read_issns
from catalog.record.messages import Message, gettext_noop

Row = tuple[int, list[str]]
_SAMPLE = 100
_KEPT_AS_TEXT = re.compile(r"[0-9]-[0-9]|^0[0-9]{7}$").search


class Table(NamedTuple):
    #: The sheet's name; empty for text.
    name: str
    #: Empty if the table has no header.
    headings: list[str]
    #: What each heading means, or the empty string.
    columns: list[str]
    #: The rows under the header that are not empty, each with its line number.
    rows: Iterator[Row]


def _has_issn(cells: Sequence[str]) -> bool:
    return any(found.valid and not found.remark for cell in cells for found in read_issns(cell))


def _filled(cells: Sequence[str]) -> int:
    return sum(1 for cell in cells if cell.strip())


def _header_place(sample: Sequence[Row]) -> int | None:
    """The row that names most columns, else the widest one above the first ISSN."""
    first = next((at for at, (_, cells) in enumerate(sample) if _has_issn(cells)), None)
    scores = [header_score(cells) for _, cells in sample]
    if max(scores) > 1 or any(scores[:first]):
        return scores.index(max(scores))
    if not first:
        return None
    at = max(reversed(range(first)), key=lambda at: _filled(sample[at][1]))
    return None if any(re.search(r"\d{3}", cell) for cell in sample[at][1]) else at


def _body(rows: Iterable[Row], headings: list[str], numeric: Sequence[int]) -> Iterator[Row]:
    for line, cells in rows:
        is_comment = headings and cells[0].startswith("# ") and not _has_issn(cells)
        # Files that were joined repeat the header.
        repeated = headings and clean(cells[0]) == headings[0] and list(map(clean, cells)) == headings
        if not is_comment and not repeated:
            for at in numeric:
                if at < len(cells) and cells[at].strip().isdecimal():
                    cells[at] = Number(cells[at].strip())
            yield line, cells


def table_of(name: str, numbered: Iterable[Row]) -> Table | None:
    rows = (row for row in numbered if any(map(clean, row[1])))
    sample = list(islice(rows, _SAMPLE))
    if not sample:
        return None
    place = _header_place(sample)
    headings = [] if place is None else [clean(cell) for cell in sample[place][1]]
    sample = sample if place is None else sample[place + 1 :]
    columns = columns_of(headings)
    # A column with no hyphen and no leading zero anywhere was saved from a spreadsheet's numbers.
    numeric = [
        at
        for at, column in enumerate(columns)
        if column in ISSN_COLUMNS
        and not any(_KEPT_AS_TEXT(cell) for _, cells in sample for cell in cells[at : at + 1])
    ]
    return Table(name, headings, columns, _body(chain(sample, rows), headings, numeric))


def _lines(stream: BinaryIO, on_notice: Callable[[Message], object]) -> Iterator[str]:
    noticed = False
    for number, raw in enumerate(streams.lines(stream), 1):
        text = streams.decode(raw)
        if not noticed and not raw.isascii() and text.encode() != raw:
            noticed = True
            template = gettext_noop(
                "Line %(line)s is not in UTF-8. Such lines were read in the encoding Windows-1252; "
                "if letters come out wrong, save the file as UTF-8."
            )
            on_notice(Message(template, {"line": number}))
        yield text.strip("\ufeff\x1a\0")


def read_tables(
    stream: BinaryIO, on_notice: Callable[[Message], object], most_cells: int = workbooks.MOST_CELLS
) -> Iterator[Table]:
    """A table for each sheet that is not empty, from a stream that is already unwrapped."""
    head, stream = streams.peek(stream)
    if head.startswith(workbooks.SIGNATURES):
        sheets: Iterable[tuple[str, Iterator[Row]]] = workbooks.sheets(stream, most_cells)
    else:
        sheets = [("", delimited.rows(_lines(stream, on_notice)))]
    return filter(None, (table_of(name, rows) for name, rows in sheets))
