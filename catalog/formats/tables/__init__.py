"""Serials as rows of a CSV file or a workbook.

``reading`` and ``writing`` handle any table. ``importing`` and ``exporting`` convert between rows and
records, with ``headers`` and ``layout`` for what a column means and ``columns`` for what a cell does.
"""

import re
from functools import partial

from catalog.formats.base import Format
from catalog.formats.files import streams
from catalog.formats.tables import exporting, importing, reading, serial_rows, workbooks


def _is_workbook(text: str) -> bool:
    return text.startswith(tuple(map(streams.decode, workbooks.SIGNATURES)))


def _is_table(text: str) -> bool:
    """A known header, or rows of ISSNs, for which the refusal can then say what is missing."""
    table = reading.table_of("", reading.delimited_rows(iter(text.splitlines())))
    if table is None or text.lstrip().startswith(("<", "{")):
        return False
    return any(table.columns) or re.search(r'(?m)(^|[\t;,|])"?\d{4}-\d{3}[\dXx]\b', text) is not None


XLSX = Format(
    "xlsx",
    "Excel (XLSX)",
    "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "xlsx",
    _is_workbook,
    importing.split,
    serial_rows.parse,
    partial(exporting.write, "xlsx"),
    unlimited="csv",
    raw=True,
    split_chosen=importing.split,
)
CSV = Format(
    "csv",
    "CSV",
    "text/csv; charset=utf-8",
    "csv",
    _is_table,
    importing.split,
    serial_rows.parse,
    partial(exporting.write, "csv"),
    split_chosen=importing.split,
)
