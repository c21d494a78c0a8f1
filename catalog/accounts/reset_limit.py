"""How often a password link may be asked for. A request counts whether or not it names an account."""

from datetime import timedelta

from django.utils import timezone
from django.utils.crypto import salted_hmac

from catalog.accounts.models import ResetRequest

WINDOW = timedelta(hours=1)
MOST_FROM_ONE_CLIENT = 10
MOST_TO_ONE_MAILBOX = 3


def admit(client: str, mailbox: str) -> bool:
    requests = ResetRequest.objects
    requests.filter(at__lte=timezone.now() - WINDOW).delete()
    # Noted before counting, so that simultaneous requests see each other.
    noted = requests.create(client=_digest(client), mailbox=_digest(mailbox.upper().casefold()))
    if (
        requests.filter(client=noted.client).count() > MOST_FROM_ONE_CLIENT
        or requests.filter(mailbox=noted.mailbox).count() > MOST_TO_ONE_MAILBOX
    ):
        noted.delete()
        return False
    return True


def _digest(text: str) -> str:
    return salted_hmac(__name__, text, algorithm="sha256").hexdigest()
