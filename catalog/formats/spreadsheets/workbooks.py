"""Rows from XLSX, XLS and ODS files."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import BinaryIO

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum

from catalog.formats import wrong_kinds
from catalog.formats.base import UnreadableFileError
from catalog.formats.spreadsheets.cells import as_text
from catalog.record.messages import counted, gettext_noop

ZIP = b"PK\x03\x04"
SIGNATURES = (ZIP, b"\xd0\xcf\x11\xe0")
#: A full sheet of our own export has about 35 million.
MOST_CELLS = 50_000_000
_BYTES_A_CELL = 50
_FILLED_CELL = re.compile(rb"""\sr=["']([A-Z]{1,3})([0-9]{1,9})["'][^<>]{0,200}(?<!/)>""")


def _too_large(most_cells: int) -> UnreadableFileError:
    return UnreadableFileError(
        gettext_noop("The workbook is too large: the limit is %(cells)s cells or %(megabytes)s MB unpacked."),
        cells=counted(most_cells),
        megabytes=counted(most_cells * _BYTES_A_CELL // 10**6),
    )


def _check_size(content: bytes, most_cells: int) -> None:
    """A sheet takes memory for the whole rectangle, even if only its corners are filled."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > most_cells * _BYTES_A_CELL:
            raise _too_large(most_cells)
        for member in archive.infolist():
            width = height = 0
            with archive.open(member) as part:
                tail = b""
                while block := part.read(1 << 20):
                    if found := _FILLED_CELL.findall(tail + block):
                        width = max(width, *map(_column_number, {letters for letters, _ in found}))
                        height = max(height, *(int(row) for _, row in found))
                    tail = block[-250:]
            if width * height > most_cells:
                raise _too_large(most_cells)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))


def _rows(sheet: CalamineSheet) -> Iterator[tuple[int, list[str]]]:
    for number, row in enumerate(sheet.iter_rows() if sheet.start else (), 1):
        yield number, [as_text(value) for value in row]


def sheets(stream: BinaryIO, most_cells: int) -> Iterator[tuple[str, Iterator[tuple[int, list[str]]]]]:
    """Each sheet's name and numbered rows."""
    content = stream.read(most_cells * _BYTES_A_CELL // 5 + 1)
    if stream.read(1):
        raise _too_large(most_cells)
    try:
        if content.startswith(ZIP):
            _check_size(content, most_cells)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for sheet in workbook.sheets_metadata:
            if sheet.typ == SheetTypeEnum.WorkSheet:
                yield sheet.name, _rows(workbook.get_sheet_by_name(sheet.name))
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        wrong_kinds.refuse(content[: 1 << 10])
        raise UnreadableFileError(
            gettext_noop("The workbook is cut off, damaged or protected by a password (%(cause)s)."),
            cause=str(error)[:200],
        ) from error
