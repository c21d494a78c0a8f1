"""Rows from XLSX, XLS and ODS files."""

import io
import mmap
import os
import pickle
import re
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter
from typing import IO, BinaryIO, NamedTuple

from catalog.formats.base import UnreadableFileError
from catalog.formats.files import streams, wrong_kinds
from catalog.formats.tables import workbook_process
from catalog.formats.tables.cells import as_text
from catalog.record.messages import counted, gettext_noop

_ZIP = b"PK\x03\x04"
SIGNATURES = (_ZIP, b"\xd0\xcf\x11\xe0")
#: A full sheet of our own export has about 35 million.
MOST_CELLS = 50_000_000
_BYTES_PER_CELL = 50
#: The reader's memory: this much, and so many times the unpacked size. A small file with one far cell fails.
_BASE_MEMORY, _MEMORY_PER_BYTE = 512 << 20, 20
#: What the reader says when it aborts, and at a limit of its own.
_OUT_OF_MEMORY = re.compile(rb"memory allocation of|Cell limit exceeded").search
#: The first record of a workbook. Word files and encrypted ones have the same signature as XLS.
_XLS_START = b"\x09\x08\x10\x00\x00\x06\x05\x00"


class _SheetRow(NamedTuple):
    sheet: str
    number: int
    values: list[object]


def _too_large(most_cells: int) -> UnreadableFileError:
    return UnreadableFileError(
        gettext_noop("The workbook is too large: the limit is %(cells)s cells or %(megabytes)s MB unpacked."),
        cells=counted(most_cells),
        megabytes=counted(most_cells * _BYTES_PER_CELL // 10**6),
    )


def _damaged(file: IO[bytes], cause: str) -> UnreadableFileError:
    with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        if content.find(_XLS_START) < 0:
            wrong_kinds.refuse(content[: 1 << 10])
    return UnreadableFileError(
        gettext_noop("The workbook is cut off, damaged or protected by a password (%(cause)s)."),
        cause=cause[:200],
    )


def _unpacked_size(file: IO[bytes]) -> int:
    file.seek(0)
    if file.read(len(_ZIP)) != _ZIP:
        return file.seek(0, io.SEEK_END)
    try:
        with zipfile.ZipFile(file) as archive:
            return sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError) as error:
        raise _damaged(file, str(error)) from error


def _spool(stream: BinaryIO, file: IO[bytes], most_cells: int) -> None:
    for block in streams.blocks(stream):
        file.write(block)
        if file.tell() > most_cells * _BYTES_PER_CELL // 5 + 1:
            raise _too_large(most_cells)
    file.flush()


def _convert(file: IO[bytes], rows: IO[bytes], most_cells: int) -> None:
    if (size := _unpacked_size(file)) > most_cells * _BYTES_PER_CELL:
        raise _too_large(most_cells)
    limits = (most_cells, _BASE_MEMORY + _MEMORY_PER_BYTE * size)
    command = [sys.executable, "-P", workbook_process.__file__, *map(str, limits)]
    # The process reads from where the descriptor stands, which a buffered seek may leave as it is.
    os.lseek(file.fileno(), 0, os.SEEK_SET)
    done = subprocess.run(command, stdin=file, stdout=rows, stderr=subprocess.PIPE, check=False)
    if done.returncode == workbook_process.TOO_LARGE or _OUT_OF_MEMORY(done.stderr):
        raise UnreadableFileError(
            gettext_noop(
                "A sheet is too large: the limit is %(cells)s cells. Empty ones count up to the last "
                "filled cell, so delete any stray cell far from the table."
            ),
            cells=counted(most_cells),
        )
    if done.returncode:
        cause = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise _damaged(file, cause or str(done.returncode))


def _unpickled(rows: IO[bytes]) -> Iterator[_SheetRow]:
    end = rows.seek(0, io.SEEK_END)
    rows.seek(0)
    while rows.tell() < end:
        yield _SheetRow(*pickle.load(rows))  # Safe: only our own script wrote this file.


def sheets(stream: BinaryIO, most_cells: int) -> Iterator[tuple[str, Iterator[tuple[int, list[str]]]]]:
    """Each sheet's name and numbered rows. A sheet's rows are gone once the next sheet is asked for."""
    with tempfile.TemporaryFile() as file:
        with tempfile.TemporaryFile() as workbook:
            _spool(stream, workbook, most_cells)
            _convert(workbook, file, most_cells)
        for name, rows in groupby(_unpickled(file), attrgetter("sheet")):
            yield name, ((row.number, [as_text(value) for value in row.values]) for row in rows)
