"""The year's figures as an Excel workbook, with real numbers and charts."""

import io
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from django.utils.formats import date_format
from django.utils.translation import gettext

from catalog.formats.tables.writing import cell_text
from catalog.models.appearance import centre_name
from issn.overview import months, statistics

_Cell = str | float | date | None
_CHARTED_ROWS = 15


def _summary(report: statistics.Report) -> list[tuple[str, _Cell]]:
    applications, days = report.applications, report.applications.days_to_decide
    return [
        (gettext("Year"), report.year),
        (gettext("ISSNs assigned"), report.assigned),
        (gettext("Of these, cancelled since"), report.cancelled_since),
        (gettext("ISSNs cancelled"), report.cancelled),
        (gettext("Applications received"), applications.received),
        (gettext("Applications approved"), applications.approved),
        (gettext("Applications rejected"), applications.rejected),
        (gettext("Applications left undecided"), applications.undecided),
        (gettext("Days to decide, median"), days.median if days else None),
        (gettext("Days to decide, mean"), days.mean if days else None),
        (gettext("Days to decide, nine in ten"), days.percentile_90 if days else None),
        (gettext("Days to decide, longest"), days.longest if days else None),
        (gettext("Numbers left"), report.stock.free),
        (gettext("Assigned a year at the present rate"), report.stock.assigned_a_year),
        (gettext("The stock lasts until"), report.stock.lasts_until),
    ]


def _add_sheet(book: Any, name: str, headings: Sequence[str], rows: Iterable[Sequence[_Cell]]) -> Any:
    sheet, bold, day = book.add_worksheet(name), book.add_format({"bold": True}), book.add_format()
    day.set_num_format("yyyy-mm-dd")
    sheet.set_column(0, 0, 44)
    sheet.set_column(1, len(headings) - 1, 16)
    sheet.freeze_panes(1, 0)
    for number, row in enumerate([headings, *rows]):
        for at, cell in enumerate(row):
            if isinstance(cell, str):
                sheet.write_string(number, at, cell_text(cell), None if number else bold)
            elif isinstance(cell, date):
                sheet.write_datetime(number, at, cell, day)
            elif cell is not None:
                sheet.write_number(number, at, cell)
    return sheet


def _series(sheet: Any, column: int, rows: int) -> dict[str, list[Any]]:
    return {
        "name": [sheet.name, 0, column],
        "categories": [sheet.name, 1, 0, rows, 0],
        "values": [sheet.name, 1, column, rows, column],
    }


def write(report: statistics.Report) -> bytes:
    import xlsxwriter  # Late, because most requests write no workbook.

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        _add_sheet(book, gettext("Overview"), [centre_name(), ""], _summary(report))

        headings = [gettext("Month"), *map(str, months.MEDIA.values()), gettext("Total")]
        rows: list[list[_Cell]] = [
            [date_format(month.first_day, "F"), *month.counts, month.total] for month in report.by_month
        ]
        sheet = _add_sheet(book, headings[0], headings, rows)
        chart = book.add_chart({"type": "column", "subtype": "stacked"})
        for column in range(1, len(months.MEDIA) + 1):
            chart.add_series(_series(sheet, column, len(rows)))
        sheet.insert_chart(1, len(headings) + 1, chart)

        for heading, shares in statistics.breakdowns(report).values():
            counted = [(share.name, share.assigned) for share in shares]
            sheet = _add_sheet(book, heading, [heading, gettext("ISSNs assigned")], counted)
            if shares:
                chart = book.add_chart({"type": "bar"})
                chart.add_series(_series(sheet, 1, min(len(shares), _CHARTED_ROWS)))
                chart.set_y_axis({"reverse": True})
                chart.set_legend({"none": True})
                sheet.insert_chart(1, 3, chart)
    return file.getvalue()
