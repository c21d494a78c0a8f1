"""What guards the forms that anyone may send: a rate limit, recognising a repeat, and a trap for bots."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import orjson
from django.db import connection, transaction
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext

from catalog import store
from catalog.accounts import rate_limit
from catalog.accounts.clients import client_address
from catalog.record.messages import ExplainedError

#: A field that people cannot see, and that bots fill in.
HONEYPOT = "homepage"


def honeypot_error(request: HttpRequest) -> str:
    """A browser's autofill can fill the field too, so a person gets a second chance."""
    if not request.POST.get(HONEYPOT):
        return ""
    return gettext("A hidden field was filled in automatically. It is empty now: send the form again.")


class RateLimitError(ExplainedError):
    def __init__(self, template: str, wait: timedelta) -> None:
        self.seconds = max(1, math.ceil(wait.total_seconds()))
        super().__init__(template, minutes=math.ceil(self.seconds / 60))


@dataclass(frozen=True)
class Limit:
    """How many uses an hour, and the message for one too many."""

    most: int
    template: str


@dataclass(frozen=True)
class Use:
    """One sending of a form. Store ``sender`` and ``content``, both keyed digests, in the form's table."""

    uses: QuerySet[Any]
    #: Empty for the centre, which enters what comes by post. That is not limited, and does not count.
    sender: str
    #: The same for the same data from the same address.
    content: str

    def check_rate(self, from_one_address: Limit, overall: Limit) -> None:
        if not self.sender:
            return
        counted = self.uses.exclude(sender="")
        for uses, limit in ((counted.filter(sender=self.sender), from_one_address), (counted, overall)):
            if wait := rate_limit.delay(uses, limit.most):
                raise RateLimitError(limit.template, wait)


@contextmanager
def receiving(request: HttpRequest, uses: QuerySet[Any], *data: object) -> Iterator[Use]:
    """A transaction in which no one else sends this form. ``uses`` is the form's table of recent uses."""
    sender = rate_limit.digest(client_address(request))
    content = rate_limit.digest(orjson.dumps([sender, *data]).decode())
    with transaction.atomic():
        # Not the register's lock: a sender need not wait for an import.
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(hashtextextended(%s, 0))", [uses.model._meta.label])
        rate_limit.forget_old(uses)
        yield Use(uses, "" if store.Actor.of(request.user).may_authorise else sender, content)
