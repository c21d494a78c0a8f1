from datetime import timedelta
from typing import Any

from django.core.management import BaseCommand
from django.utils import timezone

from catalog.store import clock
from issn.models import Letter


class Command(BaseCommand):
    help = "Set back the times that a wrong clock left in the future. The register may be serving meanwhile."

    def handle(self, **_options: Any) -> None:
        serials, now = clock.repair(), timezone.now()
        # No letter is put off for as long as a day.
        postponed = Letter.objects.filter(
            state=Letter.State.WAITING, next_attempt__gt=now + timedelta(days=1)
        )
        letters = postponed.update(next_attempt=now)
        self.stdout.write(f"Serials set back to the present: {serials:,}. Letters due again: {letters:,}.")
