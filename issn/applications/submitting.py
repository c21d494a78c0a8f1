"""Receiving an application, within the rate limit of the public form."""

import math
from collections.abc import Mapping, Sequence
from datetime import timedelta

import orjson
from django.db import connection, transaction
from django.http import HttpRequest
from django.utils.translation import get_language

from catalog import store
from catalog.accounts import rate_limit
from catalog.accounts.clients import client_address
from catalog.record.messages import ExplainedError, gettext_noop
from issn.applications import correspondence
from issn.models.applications import Application, Publication, Submission

MOST_PUBLICATIONS = 10
#: For the status of an application, whose address holds its secret token.
STATUS_HEADERS = {"X-Robots-Tag": "noindex, nofollow", "Referrer-Policy": "same-origin"}

# Not the register's lock: an applicant need not wait for an import.
_LOCK = 0x4170706C79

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


def _check_rate(sender: str) -> None:
    counted = Submission.objects.exclude(sender="")
    if wait := rate_limit.delay(counted.filter(sender=sender), MOST_FROM_ONE_ADDRESS):
        raise TooManyApplicationsError(_FROM_ONE_ADDRESS, wait)
    if wait := rate_limit.delay(counted, MOST_OVERALL):
        raise TooManyApplicationsError(_OVERALL, wait)


def submit(
    request: HttpRequest, applicant: Mapping[str, str], publications: Sequence[Mapping[str, str]]
) -> Application:
    """Store cleaned form data. The same data again from the same address gives the same application."""
    sender = rate_limit.digest(client_address(request))
    content = rate_limit.digest(orjson.dumps([sender, applicant, publications]).decode())
    with transaction.atomic():
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_LOCK])
        rate_limit.forget_old(Submission.objects.all())
        repeats = Submission.objects.filter(content=content, application__state__in=Application.UNDECIDED)
        if repeat := repeats.first():
            return repeat.application
        # The centre enters the applications that come by post. They are not limited, and do not count.
        if store.Actor.of(request.user).may_authorise:
            sender = ""
        else:
            _check_rate(sender)
        application = Application.objects.create(
            language=(get_language() or "en")[:2],
            origin=request.build_absolute_uri("/").rstrip("/"),
            **applicant,
        )
        Publication.objects.bulk_create(Publication(application=application, **one) for one in publications)
        Submission.objects.create(application=application, sender=sender, content=content)
        correspondence.write_to(application, "received")
    return application
