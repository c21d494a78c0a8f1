import json
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import CommandError, CommandParser

from catalog.management.base import RecordsCommand, one_line
from catalog.models import HarvestSource
from catalog.record.messages import ExplainedError
from catalog.transfer import remote
from catalog.transfer.harvest.running import Harvest, totals


class Command(RecordsCommand):
    help = "Fetch what has changed at an OAI-PMH source since the last run on it."
    creates_register = True

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("url", metavar="URL", help="the repository's base address")
        parser.add_argument("--prefix", required=True, help="its metadata prefix for PPXML or MARCXML")
        parser.add_argument("--set", dest="set_spec", metavar="SET", default="", help="only this set")
        parser.add_argument("--json", action="store_true", help="print the counts as JSON")

    def handle(self, *, url: str, prefix: str, set_spec: str, **given: Any) -> None:
        remote.checked_url(url)
        which = {"url": url, "prefix": prefix, "set_spec": set_spec}
        try:
            HarvestSource(**which).clean_fields()
        except ValidationError as error:
            faults = (f"{name}: {' '.join(texts)}" for name, texts in error.message_dict.items())
            raise CommandError(" ".join(faults)) from error
        source, _created = HarvestSource.objects.get_or_create(defaults={}, **which)
        harvest = Harvest(source, lambda remark: self.remark(str(remark)))
        try:
            harvest.run()
        except ExplainedError as error:
            raise CommandError(one_line(str(error))) from error
        finally:
            counts = totals(harvest.counts)
            read, *results = (f"{count:,} {name}" for name, count in counts.items())
            (self.remark if given["json"] else self.stdout.write)(f"{read}: {', '.join(results)}")
            if given["json"]:
                self.stdout.write(json.dumps(counts))
