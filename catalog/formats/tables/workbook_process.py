"""A script that turns the workbook on standard input into pickled rows on standard output.

The reader takes memory for a sheet's whole rectangle, even if only its corners are filled, and aborts
its process if there is none. So it gets a process of its own, with a limit. To start fast, this file
imports nothing from Keytitle.
"""

import errno
import pickle
import resource
import sys
from contextlib import suppress
from typing import BinaryIO

from python_calamine import CalamineWorkbook, SheetTypeEnum

#: Exit statuses. With the second, the last line on standard error is the cause.
TOO_LARGE, DAMAGED = 3, 4


def _convert(source: BinaryIO, target: BinaryIO, most_cells: int) -> int:
    workbook = CalamineWorkbook.from_filelike(source)
    for name in [one.name for one in workbook.sheets_metadata if one.typ == SheetTypeEnum.WorkSheet]:
        sheet = workbook.get_sheet_by_name(name)
        if sheet.end is None:
            continue
        last_row, last_column = sheet.end
        if (last_row + 1) * (last_column + 1) > most_cells:
            return TOO_LARGE
        for number, row in enumerate(sheet.iter_rows(), 1):
            if row.count("") < len(row):
                pickle.dump((name, number, row), target)
    target.flush()
    return 0


def _main(most_cells: int, most_bytes: int) -> int:
    limits = {resource.RLIMIT_AS: most_bytes, resource.RLIMIT_FSIZE: most_bytes, resource.RLIMIT_CORE: 0}
    for kind, most in limits.items():
        with suppress(ValueError, OSError):  # A lower limit is in force, or the system has none.
            resource.setrlimit(kind, (most, most))
    try:
        return _convert(sys.stdin.buffer, sys.stdout.buffer, most_cells)
    except BaseException as error:  # The reader's panics are no ordinary exceptions.
        if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.EFBIG:
            return TOO_LARGE
        sys.stderr.write(f"\n{' '.join(str(error).split())}")
        return DAMAGED


if __name__ == "__main__":
    sys.exit(_main(*map(int, sys.argv[1:])))
