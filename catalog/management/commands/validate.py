import json
import sys
from collections import Counter
from typing import Any

from django.core.management import CommandParser

from catalog.formats.base import Entry
from catalog.formats.json.document import finding_document
from catalog.formats.pica import pica3
from catalog.management import files
from catalog.management.base import RecordsCommand, one_line
from catalog.record.rules import Finding, Level
from catalog.transfer.validating import findings_of


def _as_text(entry: Entry, finding: Finding) -> str:
    place = f"record {entry.number}, line {finding.line}" if finding.line else str(entry.position)
    field = f", field {finding.field}" if finding.field else ""
    text = one_line(f"{place}{field}: {finding.level}: {finding.message} [{finding.rule}]")
    if fix := finding.fix:
        text += "\n    " + one_line(f"{fix.label}: {pica3.write_field(fix.replacement)}")
    return text


def _as_json(entry: Entry, finding: Finding) -> str:
    return json.dumps({"record": entry.number, **finding_document(finding)})


class Command(RecordsCommand):
    help = "Check a file against the rules for new records. Exits with 1 on any error. Needs no database."
    needs_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        self.add_input(parser)
        parser.add_argument("--json", dest="as_json", action="store_true", help="print a finding a line")

    def handle(self, *, path: str, input_format: str | None, as_json: bool, **options: Any) -> None:
        shown = _as_json if as_json else _as_text
        levels: Counter[Level] = Counter()
        records = 0
        for entry in files.entries(path, input_format, options["columns"]):
            records += 1
            for finding in findings_of(entry):
                levels[finding.level] += 1
                self.stdout.write(shown(entry, finding))
        if not as_json:
            counts = ", ".join(f"{level}s: {levels[level]:,}" for level in Level)
            self.stdout.write(f"Records: {records:,}, {counts}")
        if levels[Level.ERROR]:
            sys.exit(1)
