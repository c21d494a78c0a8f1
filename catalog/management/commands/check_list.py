from typing import Any

from django.core.management import CommandParser

from catalog.management import files
from catalog.management.base import RecordsCommand
from catalog.management.progress import terminal_progress
from catalog.transfer.list_check import check
from catalog.transfer.list_check_input import read_listing
from catalog.transfer.list_check_titles import match_titles


class Command(RecordsCommand):
    help = "Check the ISSNs and titles of a list against the register, and write every row with the results."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "path", metavar="FILE", help="CSV, TSV, XLSX or one ISSN or title a line; - is standard input"
        )
        parser.add_argument(
            "-o",
            "--output",
            default="-",
            metavar="FILE",
            help="XLSX if the name ends in .xlsx, else CSV (default: standard output)",
        )

    def handle(self, *, path: str, output: str, **_options: Any) -> None:
        files.refuse_to_replace(path, output)
        with files.opened(path) as stream:
            listing = read_listing(stream, lambda notice: self.remark(f"{files.input_name(path)}: {notice}"))
        matches = []
        if listing.title_columns:
            with terminal_progress("{task.completed:,.0f} of {task.total:,} titles") as bar:
                matches = list(bar.track(match_titles(listing), len(listing.rows), description="Matching"))
        checked = check(listing, matches)
        files.write(output, checked.written("xlsx" if output.lower().endswith(".xlsx") else "csv"))
        for label, count in checked.summary():
            self.remark(f"{label}: {count:,}")
