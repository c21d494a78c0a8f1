"""Writing any table as CSV or XLSX. Every cell is text, and none becomes a formula."""

import codecs
import csv
import io
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from catalog.formats.base import CUT_MARK
from catalog.formats.files import streams
from catalog.formats.tables.cells import escape_formula, unescape_formula

#: Excel's limits: rows under the header, and characters in a cell.
ROWS_A_SHEET = 1_048_575
_LONGEST_CELL = 32_767
_BATCH = 500


def write_csv(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> Iterator[bytes]:
    yield codecs.BOM_UTF8  # Without it, Excel reads Windows-1252.
    remaining = chain([headings], rows)
    while batch := list(islice(remaining, _BATCH)):
        text = io.StringIO()
        csv.writer(text).writerows(map(escape_formula, row) for row in batch)
        yield text.getvalue().encode(errors="replace")


def _in_a_workbook(cell: str) -> str:
    """A text cell needs no guard, unless reading would take part of it for one."""
    return cell if unescape_formula(cell) == cell else escape_formula(cell)


def too_long_for_excel(cell: str) -> bool:
    return len(cell) >= _LONGEST_CELL and len(_in_a_workbook(cell)) > _LONGEST_CELL


def cell_text(cell: str) -> str:
    """What to give XlsxWriter's ``write_string``."""
    text = _in_a_workbook(cell)
    if len(text) > _LONGEST_CELL:
        return text[: _LONGEST_CELL - len(CUT_MARK)] + CUT_MARK
    # XlsxWriter would pass this through as markup.
    return text + " " if text.startswith("<r>") and text.endswith("</r>") else text


def write_xlsx(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> Iterator[bytes]:
    import xlsxwriter  # Late, because most commands write no workbook.

    remaining = iter(rows)
    sample = list(islice(remaining, _BATCH))
    widths = [min(60, 2 + max(map(len, column))) for column in zip(headings, *sample, strict=True)]
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as file:
        options = {"constant_memory": True, "use_zip64": True, "tmpdir": folder}
        with xlsxwriter.Workbook(file, options) as book:
            plain, bold = (book.add_format({"num_format": "@", "bold": bold}) for bold in (False, True))

            def write_row(number: int, row: Sequence[str]) -> None:
                for at, cell in enumerate(row):
                    if cell:
                        sheet.write_string(number, at, cell_text(cell), plain if number else bold)

            for count, row in enumerate(chain(sample or [()], remaining)):
                if count % ROWS_A_SHEET == 0:
                    sheet = book.add_worksheet()
                    sheet.freeze_panes(1, 0)
                    for at, width in enumerate(widths):
                        sheet.set_column(at, at, width, plain)
                    write_row(0, headings)
                write_row(count % ROWS_A_SHEET + 1, row)
        file.seek(0)
        yield from iter(lambda: file.read(streams.BLOCK), b"")


WRITERS = {"csv": write_csv, "xlsx": write_xlsx}
