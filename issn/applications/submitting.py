"""Receiving an application."""

from collections.abc import Mapping, Sequence

import orjson
from django.db import connection, transaction
from django.http import HttpRequest
from django.utils.translation import get_language

from catalog import store
from catalog.accounts.clients import client_address
from issn.applications import correspondence, rate_limit
from issn.models.applications import Application, Publication, Submission

MOST_PUBLICATIONS = 10

# Not the register's lock: an applicant need not wait for an import.
_LOCK = 0x4170706C79


def submit(
    request: HttpRequest, applicant: Mapping[str, str], publications: Sequence[Mapping[str, str]]
) -> Application:
    """Store cleaned form data. The same data again from the same address gives the same application."""
    sender = rate_limit.digest(client_address(request))
    content = rate_limit.digest(orjson.dumps([sender, applicant, publications]).decode())
    with transaction.atomic():
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_LOCK])
        rate_limit.forget_old()
        repeats = Submission.objects.filter(content=content, application__state__in=Application.UNDECIDED)
        if repeat := repeats.first():
            return repeat.application
        # The centre enters the applications that come by post. They are not limited, and do not count.
        if store.Actor.of(request.user).may_authorise:
            sender = ""
        else:
            rate_limit.check(sender)
        application = Application.objects.create(
            language=(get_language() or "en")[:2],
            origin=request.build_absolute_uri("/").rstrip("/"),
            **applicant,
        )
        Publication.objects.bulk_create(Publication(application=application, **one) for one in publications)
        Submission.objects.create(application=application, sender=sender, content=content)
        correspondence.write_to(application, "received")
    return application
