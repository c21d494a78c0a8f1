import io
import struct
import zipfile

import pytest
import xlsxwriter

from catalog.formats.base import UnreadableFileError
from catalog.formats.tables.reading import read_tables
from catalog.record import description
from tests.tables import read, stream_of, workbook

ODS_TYPE = "application/vnd.oasis.opendocument.spreadsheet"


def ods(*cells):
    """Each cell is row, column and text. Gaps are written as LibreOffice does: by repeating an empty one."""
    rows, last = "", -1
    for number in sorted({row for row, _, _ in cells}):
        if number > last + 1:
            gap = f'table:number-rows-repeated="{number - last - 1}"'
            rows += f"<table:table-row {gap}><table:table-cell/></table:table-row>"
        content, at = "", 0
        for _, column, text in sorted(cell for cell in cells if cell[0] == number):
            if column > at:
                content += f'<table:table-cell table:number-columns-repeated="{column - at}"/>'
            content += (
                f'<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>'
            )
            at = column + 1
        rows, last = f"{rows}<table:table-row>{content}</table:table-row>", number
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", ODS_TYPE)
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="Liste">{rows}</table:table>')
    return file.getvalue()


def xls(*cells):
    """BIFF8 records in the smallest compound file: a header, the allocation table, a directory, 8 sectors."""

    def record(kind, data=b""):
        return struct.pack("<HH", kind, len(data)) + data

    def start(kind):
        return record(0x809, struct.pack("<HH12x", 0x600, kind))

    def entry(name, kind, child, sector, size):
        name = f"{name}\0".encode("utf-16-le")
        return struct.pack("<64sHBB3i36xiQ", name, len(name), kind, 1, -1, -1, child, sector, size)

    end = record(0xA)
    head = start(0x5) + record(0x85, struct.pack("<IHBB", 41, 0, 5, 0) + b"Liste") + end
    labels = [
        record(0x204, struct.pack("<4HB", row, column, 0, len(text), 1) + text.encode("utf-16-le"))
        for row, column, text in cells
    ]
    header = struct.pack("<5H6x9i", 0x3E, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, -2, 0, -2, 0) + bytes(4)
    return b"".join(
        [
            (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(16) + header).ljust(512, b"\xff"),
            struct.pack("<10i", -3, -2, *range(3, 10), -2).ljust(512, b"\xff"),
            (entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096)).ljust(512, b"\0"),
            b"".join([head, start(0x10), *labels, end]).ljust(4096, b"\0"),
        ]
    )


def xlsx(*cells):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        for cell in cells:
            sheet.write(*cell)
    return file.getvalue()


TABLE = [(2, 1, "Titel"), (2, 2, "ISSN"), (4, 1, "Die Brücke"), (4, 2, "0148-0227")]


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_a_table_anywhere_on_a_sheet_is_read_with_its_row_numbers(write):
    [entry] = read(write(*TABLE))[0]
    assert (entry.line, description.title(entry.record)) == (5, "Die Brücke")
    assert description.own_issns(entry.record) == ["0148-0227"]


@pytest.mark.parametrize(("write", "row"), [(xlsx, 4_000), (xls, 4_000), (ods, 4_000), (xlsx, 1_000_000)])
def test_a_sheet_with_only_its_corners_filled_is_refused(write, row):
    with pytest.raises(UnreadableFileError, match="too large"):
        read(write(*TABLE, (row, 16_000, "x")))


def test_the_callers_limit_on_cells_holds():
    with pytest.raises(UnreadableFileError, match="the limit is 1,000 cells"):
        list(read_tables(stream_of(ods(*TABLE, (100, 10, "x"))), print, 1_000))


def test_a_cut_off_xls_file_is_called_so():
    with pytest.raises(UnreadableFileError, match="cut off, damaged"):
        read(xls(*TABLE)[:1_600])


def test_a_sheet_that_is_passed_over_takes_no_rows_from_the_next():
    entries, _ = read(workbook([["Read me"]] * 150, [["Title", "ISSN"], ["Review", "1343-9006"]]))
    assert [description.title(entry.record) for entry in entries] == ["Review"]
