"""Checks that derived rows, history and the ledger agree with the records."""

import sys
from itertools import chain
from typing import Any

from django.core.management import BaseCommand

from catalog.store import clock, first_load, integrity
from catalog.transfer.workers import collect_garbage_rarely
from issn.delivery import due
from issn.numbers import ledger


class Command(BaseCommand):
    help = "Check derived rows, history and the ledger against the records. Exits with 1 on any fault."

    def handle(self, **_options: Any) -> None:
        collect_garbage_rarely()
        count = 0
        for fault in chain(
            clock.faults(), first_load.faults(), integrity.faults(), ledger.faults(), due.faults()
        ):
            count += 1
            self.stdout.write(fault)
        if count:
            self.stdout.write(
                f"Faults: {count:,}. `keytitle reindex` mends derived rows and missing ledger entries."
            )
            sys.exit(1)
        self.stdout.write("No faults.")
