from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from catalog import store
from issn.numbers import blocks


class Command(BaseCommand):
    help = "Register a block of numbers from the International Centre, given as its first and last ISSN."
    creates_register = True

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("first")
        parser.add_argument("last")
        parser.add_argument("--note", default="")

    def handle(self, *, first: str, last: str, note: str, **_options: Any) -> None:
        try:
            block = blocks.register(store.Actor.operator(), first, last, note)
        except store.RefusedError as refusal:
            raise CommandError(str(refusal)) from refusal
        use = blocks.with_use().get(pk=block.pk)
        self.stdout.write(f"Registered {block}: {use.free:,} free numbers, {use.used:,} already in use.")
