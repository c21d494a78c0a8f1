import io
import zipfile

import pytest
from python_calamine import CalamineWorkbook

from catalog.formats.base import Item
from catalog.formats.tables import writing
from catalog.record import Field, description, tags
from catalog.transfer.writing import written
from tests.records import record_of
from tests.tables import read, rows_of

TITLES = ["=1+1", "+plus", "-minus", "'=quoted", '="text"', "'t Pallieterke", "<r>x</r>", 'A, "B"; C | D']
ITEMS = [Item(record_of().replace(tags.TITLE, [Field(tags.TITLE, (("a", title),))])) for title in TITLES]


@pytest.mark.parametrize("format_name", ["csv", "xlsx"])
def test_titles_come_back_as_they_were(format_name):
    entries, _ = read(b"".join(written(ITEMS, format_name)))
    assert [description.title(entry.record) for entry in entries] == TITLES


def test_nothing_becomes_a_formula():
    assert [row["Title"] for row in rows_of(written(ITEMS[:3], "csv"))] == ["'=1+1", "'+plus", "'-minus"]
    sheet = zipfile.ZipFile(io.BytesIO(b"".join(written(ITEMS, "xlsx")))).read("xl/worksheets/sheet1.xml")
    assert b"<f>" not in sheet
    assert b'state="frozen"' in sheet


@pytest.mark.parametrize(
    ("rows", "sheets"), [("", [["N"]]), ("12", [["N", "1", "2"]]), ("123", [["N", "1", "2"], ["N", "3"]])]
)
def test_a_full_sheet_is_continued_on_the_next(monkeypatch, rows, sheets):
    monkeypatch.setattr(writing, "ROWS_A_SHEET", 2)
    book = CalamineWorkbook.from_filelike(io.BytesIO(b"".join(writing.write_xlsx(["N"], rows))))
    assert [
        [cell for [cell] in book.get_sheet_by_name(name).to_python()] for name in book.sheet_names
    ] == sheets
