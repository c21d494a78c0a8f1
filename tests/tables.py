"""Tables for tests."""

import csv
import io

import xlsxwriter

from catalog import store
from catalog.formats.files import reading
from catalog.transfer.importing import Importer
from catalog.transfer.options import Options

KBART = "publication_title\tprint_identifier\tonline_identifier\tpublisher_name\n"


def stream_of(content):
    return io.BytesIO(content.encode() if isinstance(content, str) else content)


def workbook(*sheets):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"default_date_format": "mmm-yy"}) as book:
        for rows in sheets:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return file.getvalue()


def read(content):
    """The entries and the notices."""
    notices = []
    entries = list(reading.read_entries(stream_of(content), on_notice=notices.append))
    return entries, " ".join(map(str, notices))


def load(content):
    """The counts of an import that are not zero."""
    failures = []
    with Importer(store.Actor.operator(), Options(), on_failure=failures.append, workers=0) as importer:
        importer.load("list", stream_of(content))
    assert not failures
    return {name: count for name, count in importer.report.counts().items() if count and name != "read"}


def rows_of(blocks):
    return list(csv.DictReader(io.StringIO(b"".join(blocks).decode("utf-8-sig"), newline="")))
