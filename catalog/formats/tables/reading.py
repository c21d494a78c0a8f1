"""Reading any CSV, TSV or workbook into headings and rows. Separator and header row are detected."""

import re
import sys
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import accumulate, chain, islice, starmap, zip_longest
from typing import BinaryIO, NamedTuple

from catalog.formats.base import ColumnChoice
from catalog.formats.files import streams
from catalog.formats.tables import headers, layout, workbooks
from catalog.formats.tables.cells import Number, clean, read_issns, with_entities_read, without_markup
from catalog.formats.tables.headers import ISSN_COLUMNS, header_score
from catalog.record.messages import Message, gettext_noop

_SAMPLE_SIZE = 100
_KEPT_AS_TEXT = re.compile(r"[0-9]-[0-9]|^0[0-9]{7}$").search
_SEPARATORS = "\t;,|"
_DECLARED = re.compile(r'"?sep=(.)"?[\t;, ]*', re.IGNORECASE)
_MOST_LINES_IN_A_ROW = 200
_MOST_LINES_IN_A_HEADER = 40
_NO_ISSN = re.compile(r"(?i)\W*(|none|no|n\W?a|tb[acd]|pending|unknown|keine?|ohne)\W*").fullmatch


class Row(NamedTuple):
    #: The number of its first line, or of the sheet's row.
    line: int
    cells: list[str]


class Table(NamedTuple):
    #: The sheet's name; empty for text.
    name: str
    #: Empty if the table has no header.
    headings: list[str]
    #: What each column means, or the empty string.
    columns: list[str]
    #: The rows under the header that are not empty.
    rows: Iterator[Row]
    #: The cells of the first of them.
    sample: layout.Sample


def _has_issn(cells: Sequence[str]) -> bool:
    return any(found.valid and not found.remark for cell in cells for found in read_issns(cell))


def _filled(cells: Sequence[str]) -> int:
    return sum(1 for cell in cells if cell.strip())


def _header_position(sample: Sequence[Row], chosen: Sequence[str]) -> int | None:
    """The row that names most columns, else the widest one above the first ISSN."""
    first = next((at for at, (_, cells) in enumerate(sample) if _has_issn(cells)), None)
    scores = [
        header_score(cells) + sum(any(headers.is_same(cell, name) for cell in cells) for name in chosen)
        for _, cells in sample
    ]
    # A row with an ISSN is a serial, whatever its other cells say.
    scores = [0 if score and _has_issn(sample[at].cells) else score for at, score in enumerate(scores)]
    if max(scores) > 1 or any(scores[:first]):
        return scores.index(max(scores))
    if not first:
        return None
    at = max(reversed(range(first)), key=lambda at: _filled(sample[at].cells))
    cells = sample[at].cells
    above = [cell for cell, below in zip(cells, sample[first].cells, strict=False) if _has_issn([below])]
    if any(not _NO_ISSN(cell) and not re.search(r"\d{3}", cell) for cell in above):
        return at
    # A first serial that has no ISSN must not be lost as a header.
    return None if len(cells) > 1 or re.search(r"\d{3}", cells[0]) else at


def _with_subheadings(headings: Sequence[str], below: Sequence[str]) -> list[str] | None:
    """A header of two rows, such as "ISSN" over "Print" and "Online"."""
    pairs = list(zip_longest(headings, map(clean, below), fillvalue=""))
    if _has_issn(below) or not any(headers.mentions_issn(up) and headers.is_medium(low) for up, low in pairs):
        return None
    spans: Iterator[str] = accumulate((upper for upper, _ in pairs), lambda left, upper: upper or left)
    return [f"{span} {low}".strip() if low else up for span, (up, low) in zip(spans, pairs, strict=True)]


def _body(rows: Iterable[Row], headings: list[str], numeric: Sequence[int]) -> Iterator[Row]:
    for line, cells in rows:
        is_comment = headings and cells[0].startswith(("# ", "```")) and not _has_issn(cells)
        # Files that were joined repeat the header.
        repeated = headings and clean(cells[0]) == headings[0] and list(map(clean, cells)) == headings
        if not is_comment and not repeated:
            for at in numeric:
                if at < len(cells) and cells[at].strip().isdecimal():
                    cells[at] = Number(cells[at].strip())
            yield Row(line, cells)


def table_of(
    name: str, all_rows: Iterable[Row], choices: Sequence[ColumnChoice] | None = None
) -> Table | None:
    """With ``choices``, even none, the columns are those that an import uses."""
    rows = (row for row in all_rows if any(map(clean, row.cells)))
    sample = list(islice(rows, _SAMPLE_SIZE))
    if not sample:
        return None
    position = _header_position(sample, [one.column for one in choices or () if not one.column.isdigit()])
    headings = [] if position is None else [clean(cell) for cell in sample[position].cells]
    sample = sample if position is None else sample[position + 1 :]
    as_typed = headings
    if sample and (joined := _with_subheadings(headings, sample[0].cells)):
        headings, sample = joined, sample[1:]
    headings = [without_markup(heading) for heading in headings]
    top = [row.cells for row in _body(sample, as_typed, ())]
    columns = (
        layout.detect(headings, top) if choices is None else layout.for_import(name, headings, top, choices)
    )
    # A column with no hyphen and no leading zero anywhere was saved from a spreadsheet's numbers.
    numeric = [
        at
        for at, column in enumerate(columns)
        if column in ISSN_COLUMNS
        and not any(_KEPT_AS_TEXT(cell) for _, cells in sample for cell in cells[at : at + 1])
    ]
    return Table(name, headings, columns, _body(chain(sample, rows), as_typed, numeric), top)


def text_lines(stream: BinaryIO, on_notice: Callable[[Message], object]) -> Iterator[str]:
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
    stream: BinaryIO,
    on_notice: Callable[[Message], object],
    most_cells: int = workbooks.MOST_CELLS,
    choices: Sequence[ColumnChoice] = (),
) -> Iterator[Table]:
    """A table for each sheet that is not empty, from a stream that is already unwrapped."""
    head, stream = streams.peek(stream)
    if head.startswith(workbooks.SIGNATURES):
        sheets: Iterable[tuple[str, Iterator[Row]]] = (
            (name, starmap(Row, rows)) for name, rows in workbooks.sheets(stream, most_cells)
        )
    else:
        sheets = [("", delimited_rows(text_lines(stream, on_notice)))]
    return filter(None, (table_of(name, rows, choices) for name, rows in sheets))


@cache
def _patterns(separator: str) -> tuple[re.Pattern[str], re.Pattern[str]]:
    mark = re.escape(separator)
    quoted = r' *"((?:[^"]++|"")*+)'
    return re.compile(rf'(?:{quoted}" *|([^{mark}]*))({mark}|\Z)'), re.compile(rf"{quoted}\Z")


def _cells(text: str, separator: str) -> tuple[list[str], bool]:
    """The cells, and whether a quote is still open. The csv module cannot take a stray quote as a letter."""
    if '"' not in text:
        return text.split(separator), False
    cell, open_quote = _patterns(separator)
    cells, is_open = [], False
    for match in cell.finditer(text):
        is_open = is_open or (match[1] is None and open_quote.match(text, match.start()) is not None)
        cells.append(match[2] if match[1] is None else match[1].replace('""', '"'))
        if not match[3]:
            break
    return cells, is_open


def _broken_rows(sample: Sequence[str], separator: str) -> Iterator[list[str]]:
    """The rows that have line breaks in their cells, as headings in narrow columns do."""
    end = 0
    for at, line in enumerate(sample):
        if at >= end and '"' in line and _cells(line, separator)[1]:
            ahead = sample[at + 1 : at + _MOST_LINES_IN_A_HEADER]
            if found := _multiline_row(line, ahead, separator, sys.maxsize):
                end = at + 1 + found[1]
                yield found[0]


def _separator_score(sample: Sequence[str], separator: str) -> tuple[int, int, int]:
    """How well a separator fits: the known headings, the lines of the usual width, and that width."""
    rows = [_cells(line, separator)[0] for line in sample if line.strip()] or [[""]]
    header = max(chain(_broken_rows(sample, separator), rows), key=header_score)
    widths = Counter(map(len, rows))
    score = header_score(header)
    width = len(header) if score else widths.most_common(1)[0][0]
    return score, widths[width] if width > 1 else 0, width


def _multiline_row(
    first: str, ahead: Iterable[str], separator: str, width: int
) -> tuple[list[str], int] | None:
    """A row with line breaks in a quoted cell, and how many more lines it takes."""
    text = first
    for count, line in enumerate(ahead, 1):
        if width > 1 and min(first.count(separator), line.count(separator)) >= width - 1:
            return None  # Both lines are rows of their own.
        text += f"\n{line}"
        if '"' in line:
            cells, is_open = _cells(text, separator)
            if not is_open:
                return (cells, count) if len(cells) <= width and "\n" in "".join(cells) else None
    return None


def delimited_rows(lines: Iterator[str]) -> Iterator[Row]:
    """The rows of a text with any separator, quoted or not."""
    sample = list(islice(lines, _SAMPLE_SIZE))
    declared = _DECLARED.fullmatch(sample[0]) if sample else None
    if declared:
        sample[0] = ""
    separator = declared[1] if declared else max(_SEPARATORS, key=lambda mark: _separator_score(sample, mark))
    width = _separator_score(sample, separator)[2]
    source, ahead, number = chain(sample, lines), deque[str](), 0
    while (line := ahead.popleft() if ahead else next(source, None)) is not None:
        number += 1
        cells, is_open = _cells(line, separator)
        taken = 0
        if is_open:
            ahead.extend(islice(source, _MOST_LINES_IN_A_ROW - len(ahead)))
            cells, taken = _multiline_row(line, ahead, separator, width) or (cells, 0)
        elif separator == "\t" and len(cells) < width == line.count(separator) + 1:
            cells = line.split(separator)  # Two stray quotes in unquoted KBART.
        elif separator == ";" and len(cells) > width and "&" in line:
            cells = _cells(with_entities_read(line), separator)[0]
        yield Row(number, cells)
        for _ in range(taken):
            ahead.popleft()
        number += taken
