"""Marks ISSNs as spent in the ledger, so that they are never assigned."""

from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from catalog import store
from issn.numbers import blocks, ledger


class Command(BaseCommand):
    help = "Enter ISSNs in the ledger as spent, such as those assigned after a backup that was restored."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("typed", nargs="*", metavar="ISSN")
        parser.add_argument(
            "--through", metavar="ISSN", help="also every free or withheld number up to this one"
        )
        parser.add_argument("--note", default="")

    def handle(self, *, typed: list[str], through: str | None, note: str, **_options: Any) -> None:
        if not typed and not through:
            raise CommandError("Give ISSNs, or --through with the last one that was assigned.")
        try:
            with store.writing():
                numbers = [blocks.valid_issn(text, "ISSN") for text in typed]
                if through:
                    numbers += blocks.numbers_through(blocks.valid_issn(through, "through"))
                entered = ledger.enter_by_hand(store.Actor.operator(), numbers, note)
        except store.RefusedError as refusal:
            raise CommandError(str(refusal)) from refusal
        self.stdout.write(
            f"Numbers entered: {len(entered):,}. The next free one is {blocks.next_number() or 'none'}."
        )
