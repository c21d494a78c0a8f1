import sys
from typing import Any

from django.core.management import CommandParser

from catalog.management import files
from catalog.management.base import RecordsCommand
from catalog.search.results import Search
from catalog.transfer.exporting import export
from catalog.transfer.workers import collect_garbage_rarely


class Command(RecordsCommand):
    help = "Write all serials, or those that a search finds, with their staff remarks."

    def add_arguments(self, parser: CommandParser) -> None:
        self.add_output(parser)
        parser.add_argument("--query", default="", metavar="Q", help="as typed in the search box")

    def handle(self, *, output_format: str, output: str, query: str, profile: str, **_options: Any) -> None:
        collect_garbage_rarely()
        blocks = export(
            Search(query), output_format, staff=True, profile=profile, on_shortened=self.note_shortened
        )
        files.write(output, blocks)
        if self.shortened:
            self.remark(f"Every serial was written. Shortened: {self.shortened:,}")
            sys.exit(1)
