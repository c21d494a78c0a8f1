"""How often the public form may be used. The count is in the database, so all web processes share it."""

import math
from datetime import timedelta

from django.utils import timezone
from django.utils.crypto import salted_hmac

from catalog.record.messages import ExplainedError, gettext_noop
from issn.models.applications import Submission

WINDOW = timedelta(hours=1)
MOST_FROM_ONE_ADDRESS = 10
MOST_OVERALL = 200

_FROM_ONE_ADDRESS = gettext_noop(
    "Too many applications have come from your network. Try again in %(minutes)s min."
)
_OVERALL = gettext_noop("The centre is receiving too many applications. Try again in %(minutes)s min.")


class TooManyApplicationsError(ExplainedError):
    def __init__(self, template: str, wait: timedelta) -> None:
        self.seconds = max(1, math.ceil(wait.total_seconds()))
        super().__init__(template, minutes=math.ceil(self.seconds / 60))


def digest(text: str) -> str:
    """Keyed, because a plain hash of an address is reversed by trying them all."""
    return salted_hmac("issn.applications", text, algorithm="sha256").hexdigest()


def forget_old() -> None:
    Submission.objects.filter(at__lte=timezone.now() - WINDOW).delete()


def check(sender: str) -> None:
    recent = Submission.objects.exclude(sender="").order_by("-at").values_list("at", flat=True)
    for times, most, template in (
        (recent.filter(sender=sender), MOST_FROM_ONE_ADDRESS, _FROM_ONE_ADDRESS),
        (recent, MOST_OVERALL, _OVERALL),
    ):
        if oldest := times[most - 1 : most].first():
            raise TooManyApplicationsError(template, oldest + WINDOW - timezone.now())
