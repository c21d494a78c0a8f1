import json
import sys
from collections.abc import Iterator
from typing import Any

from django.core.management import CommandParser

from catalog.management import files
from catalog.management.base import RecordsCommand
from catalog.management.progress import ProgressBar
from catalog.record.rules import RULES
from catalog.store import Actor
from catalog.transfer.importing import Importer
from catalog.transfer.options import Options
from catalog.transfer.report import Failure, Origin, Report
from catalog.transfer.workers import collect_garbage_rarely


def _place(origin: Origin) -> str:
    known_as = " ".join(filter(None, (origin.number, origin.title and f"“{origin.title}”")))
    return f"{origin.position} ({known_as})" if known_as else str(origin.position)


def _described(failure: Failure) -> str:
    advice = " Use --overwrite to replace it." if failure.conflict else ""
    return f"{failure.file}: {_place(failure.origin)}: {failure.cause}{advice}"


def _summary(report: Report, *, dry_run: bool) -> Iterator[str]:
    if dry_run:
        yield "Dry run: nothing was changed."
    yield (
        f"{report.read:,} read: {report.created:,} created, {report.updated:,} updated, "
        f"{report.unchanged:,} unchanged, {report.skipped:,} skipped (not a serial), {report.failed:,} failed"
    )
    if report.untyped:
        yield f"Skipped for having no record type (0500): {report.untyped:,}"
    if report.holdings:
        yield f"Holdings fields left out: {report.holdings:,}"
    if report.findings:
        yield f"Findings {'that would be ' if dry_run else ''}filed for review: {report.findings.total():,}"
    for rule, count in report.findings.most_common():
        yield f"{count:>9,}  {RULES[rule].title} ({rule})"


class Command(RecordsCommand):
    help = "Load the serials in files into the register. Importing a file again changes nothing."
    creates_register = True  # Also for a dry run, which is how one tries a first file.

    def add_arguments(self, parser: CommandParser) -> None:
        self.add_input(parser, "paths", nargs="+")
        parser.add_argument(
            "--source", metavar="NAME", help="the catalogue whose record numbers the files use, such as dnb"
        )
        parser.add_argument("--dry-run", action="store_true", help="report, but change nothing")
        parser.add_argument(
            "--derive-2005", action="store_true", help="generate a missing 2005, not authorised, from 2010"
        )
        parser.add_argument("--overwrite", action="store_true", help="replace serials that were edited here")
        parser.add_argument("--json", action="store_true", help="print the counts as JSON")

    def handle(self, *, paths: list[str], **given: Any) -> None:
        collect_garbage_rarely()
        options = Options(
            format_name=given["input_format"],
            source=given["source"],
            dry_run=given["dry_run"],
            derive_2005=given["derive_2005"],
            overwrite=given["overwrite"],
            columns=tuple(given["columns"]),
        )
        report, refused = self._load(paths, options)
        if refused < len(paths):
            for line in _summary(report, dry_run=options.dry_run):
                (self.remark if given["json"] else self.stdout.write)(line)
        if given["json"]:
            self.stdout.write(json.dumps(report.counts()))
        if refused:
            sys.exit(1)

    def _load(self, paths: list[str], options: Options) -> tuple[Report, int]:
        refused = 0
        bar = ProgressBar()
        importer = Importer(
            Actor.operator(),
            options,
            on_failure=lambda failure: bar.say(_described(failure)),
            on_progress=bar.show,
            on_notice=lambda file, notice: bar.say(f"{file}: {notice}"),
            on_record_notice=lambda file, notice, origin: bar.say(f"{file}: {_place(origin)}: {notice}"),
        )
        with bar, importer:
            for path in paths:
                try:
                    with files.opened(path) as stream:
                        bar.follow(files.input_name(path), stream)
                        importer.load(files.input_name(path), stream)
                except files.FileError as error:
                    bar.say(str(error))
                    refused += 1
        return importer.report, refused
