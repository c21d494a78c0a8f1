import sys
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

from django.core.management import CommandParser

from catalog.formats.base import ColumnChoice, Item
from catalog.management import files
from catalog.management.base import RecordsCommand
from catalog.record import record_type
from catalog.transfer.writing import written


class Command(RecordsCommand):
    help = "Write every record of a file in another format. Needs no database."
    needs_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        self.add_input(parser)
        self.add_output(parser)

    def handle(
        self,
        *,
        path: str,
        input_format: str | None,
        output_format: str,
        output: str,
        profile: str,
        columns: list[ColumnChoice],
        **_options: Any,
    ) -> None:
        files.refuse_to_replace(path, output)
        self._damaged = self._holdings = 0
        items = self._items(path, input_format, columns)
        # A file with no readable record must neither start an output nor replace one.
        first = list(islice(items, 1))
        if first or not self._damaged:
            files.write(output, written(chain(first, items), output_format, profile, self.note_shortened))
        if self._holdings:
            self.remark(f"Holdings fields left out: {self._holdings:,}")
        if self._damaged or self.shortened:
            sys.exit(1)

    def _items(self, path: str, input_format: str | None, columns: list[ColumnChoice]) -> Iterator[Item]:
        name = files.input_name(path)
        for entry in files.entries(path, input_format, columns):
            if entry.record is None:
                self._damaged += 1
                self.remark(f"{name}: {entry.position}: {entry.damage}")
                continue
            if entry.deleted and not record_type.code(entry.record):
                self.remark(f"{name}: {entry.position}: left out: it only reports a deletion.")
                continue
            if entry.deleted:
                self.remark(f"{name}: {entry.position}: is marked as deleted. Only MARC output says so.")
            for finding in entry.findings:
                self.remark(f"{name}: record {entry.number}, line {finding.line}: mended: {finding.message}")
            self._holdings += entry.holdings
            self.place = f"{name}: {entry.position}:"
            yield Item(entry.record)
