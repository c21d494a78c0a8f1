"""The base class of the commands that read or write records, and safe text for a terminal."""

import re
from argparse import ArgumentTypeError
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from catalog.formats.base import PROFILES, ColumnChoice
from catalog.formats.registry import READABLE, WRITABLE
from catalog.formats.tables.layout import read_choice
from catalog.record.messages import ExplainedError
from catalog.transfer.writing import Shortened


def _column_choice(text: str) -> ColumnChoice:
    try:
        return read_choice(text)
    except ExplainedError as error:
        raise ArgumentTypeError(one_line(str(error))) from error


class RecordsCommand(BaseCommand):
    # The checks load every page and route, none of which these commands use.
    requires_system_checks = []
    #: How many records did not fit the output's format. Any makes the exit status 1.
    shortened = 0
    #: Where in its file the record is that is being written. Empty for the register's serials.
    place = ""

    def execute(self, *args: Any, **options: Any) -> str | None:
        try:
            return super().execute(*args, **options)
        except ExplainedError as error:
            raise CommandError(str(error)) from error

    def add_input(self, parser: CommandParser, name: str = "path", **options: Any) -> None:
        parser.add_argument(name, metavar="FILE", help="- is standard input", **options)
        parser.add_argument(
            "--from", dest="input_format", choices=READABLE, help="the format (default: detected)"
        )
        parser.add_argument(
            "--column",
            dest="columns",
            action="append",
            default=[],
            type=_column_choice,
            metavar="HEADING=MEANING",
            help="what a table's column holds, such as Name=title, 3=online_issn or Year=ignore; repeatable",
        )

    def add_output(self, parser: CommandParser) -> None:
        parser.add_argument("--profile", choices=PROFILES, default=PROFILES[0], help="how MARC is written")
        parser.add_argument("--to", dest="output_format", choices=WRITABLE, required=True)
        parser.add_argument(
            "-o", "--output", default="-", metavar="FILE", help="where to write (default: standard output)"
        )

    def remark(self, text: str) -> None:
        """A line on standard error that is not coloured as an error."""
        self.stderr.write(one_line(text), style_func=str)

    def note_shortened(self, record: Shortened) -> None:
        self.shortened += 1
        which = self.place or f"Serial {record.id}"
        self.remark(f"{which} “{record.title}” is shortened. {' '.join(map(str, record.losses))}")


_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")


def one_line(text: str) -> str:
    """Text from a file, such that it can neither break the line nor steer the terminal."""
    return _CONTROL.sub(" ", text)
