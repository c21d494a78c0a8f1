from typing import Any

from django.core.management import BaseCommand

from catalog.review import scan
from catalog.store import integrity
from catalog.transfer.workers import collect_garbage_rarely
from issn.delivery import due
from issn.numbers import ledger
from issn.publishers.applicants import complete_publishers


class Command(BaseCommand):
    help = "Rebuild from the records all that is derived from them. The register may be serving meanwhile."

    def handle(self, **_options: Any) -> None:
        collect_garbage_rarely()
        rebuilt, entered = integrity.rebuild(), ledger.complete_ledger()
        complete_publishers()
        due.rebuild()
        self.stdout.write(
            f"Serials whose derived rows were rebuilt: {rebuilt:,}. Ledger entries added: {entered:,}."
        )
        if not scan.run(everything=True):
            self.stdout.write("The review queue was left to the scan that is running now.")
