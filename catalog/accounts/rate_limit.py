"""Rate limits for public forms. The uses are rows in a table, so all web processes share them.

Each form has its own table, with the time of a use in ``at`` and digests in place of addresses.
"""

from datetime import timedelta
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.crypto import salted_hmac

from catalog.accounts.models import ResetRequest

WINDOW = timedelta(hours=1)
#: Of links that are asked for by mail, for a password or for a publisher.
MOST_FROM_ONE_CLIENT = 10
MOST_TO_ONE_MAILBOX = 3


def digest(text: str) -> str:
    """Keyed, because a plain hash of an address is reversed by trying them all."""
    return salted_hmac(__name__, text, algorithm="sha256").hexdigest()


def forget_old(uses: QuerySet[Any]) -> None:
    uses.filter(at__lte=timezone.now() - WINDOW).delete()


def delay(uses: QuerySet[Any], most: int) -> timedelta | None:
    """How long until there is room for another of these uses. None if there is room now."""
    now = timezone.now()
    times = uses.filter(at__gt=now - WINDOW).order_by("-at").values_list("at", flat=True)
    oldest = times[most - 1 : most].first()
    return oldest + WINDOW - now if oldest else None


def admit_link_request(client: str, mailbox: str) -> bool:
    """A request counts against the rate limit whether or not the address is known."""
    forget_old(ResetRequest.objects.all())
    # Stored before counting, so that simultaneous requests see each other.
    own = ResetRequest.objects.create(client=digest(client), mailbox=digest(mailbox.upper().casefold()))
    others = ResetRequest.objects.exclude(pk=own.pk)
    by_client, by_mailbox = others.filter(client=own.client), others.filter(mailbox=own.mailbox)
    if delay(by_client, MOST_FROM_ONE_CLIENT) or delay(by_mailbox, MOST_TO_ONE_MAILBOX):
        own.delete()
        return False
    return True
