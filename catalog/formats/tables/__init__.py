"""Serials as rows of a spreadsheet."""

import re
from functools import partial

from catalog.formats.base import Format
from catalog.formats.files import streams
from catalog.formats.tables import delimited, exporting, merging, reading, splitting, workbooks


def _is_workbook(text: str) -> bool:
    return text.startswith(tuple(map(streams.decode, workbooks.SIGNATURES)))


def _is_table(text: str) -> bool:
    """A known header, or rows of ISSNs, for which the refusal can then say what is missing."""
    table = reading.table_of("", delimited.rows(iter(text.splitlines())))
    if table is None or text.lstrip().startswith(("<", "{")):
        return False
    return any(table.columns) or re.search(r'(?m)(^|[\t;,|])"?\d{4}-\d{3}[\dXx]\b', text) is not None


XLSX = Format(
    "xlsx",
    "Excel (XLSX)",
    "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "xlsx",
    _is_workbook,
    splitting.split,
    merging.parse,
    partial(exporting.write, "xlsx"),
    unlimited="csv",
    raw=True,
)
CSV = Format(
    "csv",
    "CSV",
    "text/csv; charset=utf-8",
    "csv",
    _is_table,
    splitting.split,
    merging.parse,
    partial(exporting.write, "csv"),
)
